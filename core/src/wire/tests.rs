use super::*;
use crate::cover::Request;
use crate::table::{Cause, ModuleRule, Modules, Settings, Table, Tag, Variable};

#[test]
fn any_text_survives_the_round_trip() {
    let mut rng = fastrand::Rng::with_seed(1);
    let pieces = ["%", "25", "0A", "\t", "\n", "\r", "é", "=", "\0", "\\", " "];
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
            profile: text(),
            debug_assertions: round % 2 == 0,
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
        let text = table.file_text();
        assert!(!text.contains(['=', '\\', '\n', '\r', '\0']), "{text}");
        assert_eq!(Table::parse(&text[..text.len() - 1]), None);
        assert_eq!(Table::parse(&text.replace("table 4", "table 5")), None);
        assert_eq!(Table::parse(&text), Some(table));
    }
}

#[test]
fn a_value_is_its_fields_in_order() {
    let rule = "a=warn".to_owned();
    let origin = "x y".to_owned();
    assert_eq!(
        Some(Cause { rule, origin }).encode(),
        "true a%3Dwarn x%20y "
    );
}
