//! Compares tag expressions with a truth table.

use std::fmt::Write;

use testkit::Project;

const TAGS: [&str; 3] = ["a", "loop", "db::größe"];

/// Generates an expression of random shape, without adding parentheses to make its precedence
/// clear.
fn expression(rng: &mut fastrand::Rng, depth: u32) -> String {
    match rng.u8(..if depth == 0 { 2 } else { 7 }) {
        0 => (*rng.choice(&TAGS).unwrap()).to_owned(),
        1 => rng
            .choice(["a", "_", "_", "0", "1", "true", "false"])
            .unwrap()
            .to_owned(),
        2 => format!("!{}", expression(rng, depth - 1)),
        3 => format!("({})", expression(rng, depth - 1)),
        4 | 5 => format!(
            "{} && {}",
            expression(rng, depth - 1),
            expression(rng, depth - 1)
        ),
        _ => format!(
            "{} || {}",
            expression(rng, depth - 1),
            expression(rng, depth - 1)
        ),
    }
}

/// The oracle is rustc, evaluating the same text over variables.
#[test]
fn every_macro_agrees_with_rusts_own_operators() {
    let mut rng = fastrand::Rng::with_seed(9);
    let mut body = String::new();
    for _ in 0..40 {
        let tags = expression(&mut rng, 4);
        let plain = tags
            .replace("loop", "b")
            .replace("db::größe", "c")
            .replace('_', "module")
            .replace('0', "false")
            .replace('1', "true");
        write!(
            body,
            "{{
                let mut ran = [false; 3];
                asserting!({tags}, {{ ran[0] = true }});
                tag_assert!({tags}, {{ ran[1] = true; true }});
                #[assertion({tags})] fn mark(ran: &mut bool) {{ *ran = true }}
                mark(&mut ran[2]);
                const ON: bool = enabled!({tags});
                assert_eq!(({plain}, [{plain}; 3]), (ON, ran), {tags:?});
                on += u32::from(ON);
            }}"
        )
        .unwrap();
    }
    let project = Project::new("expressions", &format!("tags = {TAGS:?}"));
    project.file(
        "src/main.rs",
        format!(
            "#![allow(unused)]
            use tagassert::*;
            mod other {{ fn check(n: u8) {{ tagassert::tag_assert!(_, n > 0); }} }}
            fn main() {{
                let row: u8 = std::env::args().nth(1).unwrap().parse().unwrap();
                let [a, b, c, module] = [1, 2, 4, 8].map(|bit| row & bit != 0);
                let mut on = 0;
                {body}
                assert!(0 < on && on < 40);
            }}"
        ),
    );
    for row in 0..16_u8 {
        // Half of the rows have the module decided by a constant, and half by a cfg.
        let module = match (row & 8 != 0, row.count_ones() % 2 == 0) {
            (true, true) => "expressions,-a,-loop,-db",
            (true, false) => "expressions$",
            (false, true) => "",
            (false, false) => "expressions::other",
        };
        let tags = (0..3)
            .filter(|bit| row >> bit & 1 == 1)
            .map(|bit| TAGS[bit]);
        let rules: Vec<_> = [module].into_iter().chain(tags).collect();
        project
            .cargo(&format!("run {row}"))
            .tags(rules.join(","))
            .clean();
    }
}
