use super::*;
use crate::when::When;

#[test]
fn any_text_survives_the_round_trip() {
    let mut rng = fastrand::Rng::with_seed(1);
    let pieces = ["%", "25", "0A", "\t", "\n", "\r", "é", "tag", "\\", " "];
    let mut text = || -> String {
        (0..rng.usize(..8))
            .map(|_| pieces[rng.usize(..pieces.len())])
            .collect()
    };
    let settings = |bits: u8| Settings {
        typecheck: bits & 1 != 0,
        operands: bits & 2 != 0,
        stateless: bits & 4 != 0,
    };
    for round in 0..200_u8 {
        let cause = Cause {
            rule: text(),
            origin: text(),
        };
        let table = Table {
            package: "pkg".into(),
            facade: "tagassert".into(),
            settings: settings(round),
            tags: vec![Tag {
                name: "db::index".into(),
                doc: text(),
                active: round % 3 == 0,
                mode: Mode::Abort,
                when: When::Sampled(u32::from(round) + 2),
                implies: vec!["a".into(), "b::c".into()],
                settings: settings(round / 3),
                cause: (round % 2 == 0).then(|| cause.clone()),
            }],
            modules: match round % 3 {
                0 => Modules::Uniform(None),
                1 => Modules::Uniform(Some(Mode::Warn)),
                _ => Modules::Picked {
                    automaton: vec![0, round],
                    modes: Mode::ALL.into(),
                },
            },
            module_whens: vec![(When::Asleep, Modules::Uniform(Some(Mode::Panic)))],
            module_rules: vec![ModuleRule {
                cause,
                mode: None,
                when: When::Always,
            }],
            cover: Some(Request {
                run: text(),
                counts: text(),
                const_blocks: vec![text()],
            }),
            variables: vec![Variable {
                name: text(),
                value: text(),
                unmatched: vec![text()],
            }],
        };
        assert_eq!(Table::decode(&table.encode()), Some(table));
    }
}

#[test]
fn another_format_is_refused() {
    assert_eq!(
        Table::decode("tagassert table 20\np\tt\ttrue,true,true\noff\n"),
        None
    );
}
