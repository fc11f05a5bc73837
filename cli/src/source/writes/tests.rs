use super::*;

fn trees(code: &str) -> Vec<TokenTree> {
    tokens::trees(code.parse().unwrap())
}

#[test]
fn every_assignment_operator_assigns_and_no_other_does() {
    for operator in "= += -= *= /= %= &= |= ^= <<= >>=".split(' ') {
        for value in ["1", "-1", "&x", "!*x"] {
            let code = format!("{operator} {value}");
            assert!(assigns(&trees(&code)), "{code}");
        }
    }
    for operator in "== != <= >= < > << >> => + / % && ..= ;".split(' ') {
        assert!(!assigns(&trees(&format!("{operator} 1"))), "{operator}");
    }
}

#[test]
fn a_block_changes_these_variables_and_fields() {
    for (code, expected) in [
        ("n <<= 1; self.m %= 2;", "n .m"),
        ("self.a.b[i] = 1;", ".b"),
        ("swap(&mut self.a, &mut b);", "b .a"),
        ("self.pages.lock().unwrap().insert(1);", ".pages"),
        ("*self.count.lock()? += 1;", ".count"),
        (
            "let mut it = self.pages.lock().unwrap(); it.clear();",
            ".pages",
        ),
        ("assert!(self.seen.insert(1), \"{n}\", n = 1);", ".seen"),
        (
            "self.queue.pop_front(); stats::HITS.fetch_max(1);",
            "HITS .queue",
        ),
        ("stats::TOTAL = 1;", "TOTAL"),
        ("self.pair.0 += 1; self.pairs.1.0.clear();", ".pair .pairs"),
        ("A.with(|it| it.set(1)); B.with(|it| it.get());", "A it"),
        ("print(&mut Default::default());", ""),
        ("if cfg!(any(feature = \"log\", unix)) { log(); }", ""),
        ("fn helper() { n = 1; } m = 1;", "m"),
        ("let mut sum: u8 = 0; for i in 0..9 { sum += i; }", ""),
        ("assert!(self.pages.lock().unwrap().contains(&1));", ""),
        ("self.items.iter().take(3).all(|it| it.len >= 1);", ""),
    ] {
        let Writes { variables, fields } = Writes::by_block(&trees(code));
        let fields = fields.iter().map(|field| format!(".{field}"));
        let found: Vec<_> = variables
            .iter()
            .map(Ident::to_string)
            .chain(fields)
            .collect();
        assert_eq!(found.join(" "), expected, "{code}");
    }
}
