use super::*;
use crate::edit::comments::Comments;
use crate::edit::editable::TextFile;
use crate::source::module_path::ModulePath;

/// Returns a file that is part of each of the comma-separated `modules`. `CHECK` stands for a check
/// that reads nothing.
fn source(modules: &str, code: &str) -> Source {
    let code = code.replace("CHECK", "debug_assert!(true)");
    let file = TextFile::new(format!("{modules}.rs").into(), code);
    let trees = file.tokens().unwrap();
    let module = |path: &str| ModulePath {
        root: Root::Target(0),
        in_crate: path.to_owned(),
    };
    Source {
        comments: Comments::of(&file, &trees),
        trees: crate::source::debug_cfg::without_inert_mentions(&trees),
        file,
        modules: modules.split(',').map(module).collect(),
        is_lib_or_bin: true,
    }
}

/// Returns a word for each check in a release build, in source order.
fn describe(sources: &[Source]) -> String {
    let mut checks = in_sources(sources, false);
    checks.sort_by_key(|check| check.start.clone());
    let word = |check: &Check| match check.verdict {
        Verdict::Controllable if check.is_const => "const",
        Verdict::Controllable => "runs",
        Verdict::Guarded(_) => "guarded",
        Verdict::ReadsDebugState(_) => "state",
    };
    checks.iter().map(word).collect::<Vec<_>>().join(" ")
}

/// Each line of `table` has the expected words, a colon, and the code to put in place of `CODE`.
#[track_caller]
fn assert_table(template: &str, table: &str) {
    for line in table.trim().lines() {
        let (expected, code) = line.trim().split_once(": ").unwrap();
        let source = source("", &template.replace("CODE", code));
        assert_eq!(describe(&[source]), expected, "{code}");
    }
}

#[test]
fn only_code_that_the_compiler_evaluates_is_const() {
    assert_table(
        "CODE",
        "
        const: static N: u8 = { CHECK; 1 };
        runs runs: thread_local! { static A: u8 = { CHECK; 1 }; pub static B: u8 = f({ CHECK }) }
        runs: const fn f() { std::thread_local!(static N: u8 = { CHECK; 1 }); }
        runs: lazy_static! { static ref N: u8 = { CHECK; 1 }; }
        const: thread_local!(static N: u8 = const { CHECK; 1 });
        const runs: thread_local!(static N: u8 = { static M: () = CHECK; CHECK; 1 });
        const: cfg_if! { if #[cfg(unix)] { static N: u8 = { CHECK; 1 }; } }
        runs const: fn f() { [{ CHECK; 1 }; { CHECK; 2 }]; }
        runs const: fn f() { [[CHECK; { CHECK; 2 }]; 3]; }
        runs runs: fn f() { vec![CHECK; { CHECK; 2 }]; }
        const: const fn f() { [CHECK; 2]; }
        runs: macro_rules! m { () => { CHECK } } fn f() { [m!(); 2]; }
        ",
    );
}
