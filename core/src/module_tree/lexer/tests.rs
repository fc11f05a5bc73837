//! The lexer against `proc_macro2`.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use super::{Token, lex};

/// The words and brackets of `tokens`, which is what a mistake about a literal or a comment upsets.
fn ours(tokens: &[Token<'_>]) -> String {
    let show = |token: &Token<'_>| match token {
        Token::Word("b" | "c") | Token::Literal(_) | Token::Punct(_) => String::new(),
        Token::Word(word) => format!("{word} "),
        Token::Group(open, inner) => format!("{open}{}> ", ours(inner)),
    };
    tokens.iter().map(show).collect()
}

fn theirs(stream: TokenStream) -> String {
    let show = |tree| match tree {
        TokenTree::Ident(word) => format!("{word} "),
        TokenTree::Group(group) => {
            let open = match group.delimiter() {
                Delimiter::Parenthesis => '(',
                Delimiter::Bracket => '[',
                _ => '{',
            };
            format!("{open}{}> ", theirs(group.stream()))
        }
        _ => String::new(),
    };
    stream.into_iter().map(show).collect()
}

const PIECES: &[&str] = &[
    "mod",
    "r#mod",
    "r",
    "br",
    "größe",
    "'x",
    "'r#fn",
    "1_u8",
    "1.5e3",
    "/",
    "#",
    "{ x }",
    "([y] z)",
    "// \" { mod\n",
    "/* \" /* } */ mod */",
    "/*/ é */",
    "'\"'",
    "'{'",
    "'é'",
    r"'\''",
    r"'\\'",
    r"b'}'",
    r"'\u{7b}'",
    r#""mod \" { /*""#,
    r#""\\""#,
    "\"é\\\n}\"",
    r#"r"\""#,
    r#"c"//""#,
    r##"r#"" mod"#"##,
    r###"br##""# }"##"###,
    r##"cr#"\"#"##,
];

#[test]
fn it_finds_the_words_and_groups_that_proc_macro2_finds() {
    let mut rng = fastrand::Rng::with_seed(5);
    for _ in 0..5000 {
        let pieces: Vec<_> = (0..rng.usize(..7))
            .map(|_| *rng.choice(PIECES).unwrap())
            .collect();
        let text = pieces.join(" ");
        assert_eq!(ours(&lex(&text)), theirs(text.parse().unwrap()), "{text}");
    }
}

#[test]
fn text_that_breaks_off_keeps_what_came_before() {
    for piece in PIECES {
        for (end, _) in piece.char_indices() {
            let text = format!("\u{FEFF}first {}", &piece[..end]);
            assert!(ours(&lex(&text)).starts_with("first "), "{text}");
        }
    }
}
