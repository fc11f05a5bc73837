//! Under `cargo tagassert try`, a correct program works as before, and the list of skipped checks
//! is true.

mod common;
#[expect(dead_code, reason = "only the conditions are needed")]
#[path = "../../tests/differential/generate.rs"]
mod generate;

use std::fmt::Write;

use common::tagassert;
use fastrand::Rng;
use testkit::Project;

#[test]
fn a_check_either_runs_or_is_listed() {
    let main = "mod a { #[cfg(debug_assertions)] mod util; } mod b { pub mod util; }
        fn ran(name: &str) -> bool { print!(\"{name} \"); true }
        fn early() { if !cfg!(debug_assertions) { return; } debug_assert!(ran(\"early\")); }
        fn either() { if cfg!(any(debug_assertions, unix, windows)) { debug_assert!(ran(\"any\")); } }
        fn otherwise() { if cfg!(debug_assertions) { print!(\"dev\") } else { debug_assert!(ran(\"else\")); } }
        fn main() { early(); either(); otherwise(); b::util::run(); }";
    let util = "pub fn run() {
        let mut live = 0; if cfg!(debug_assertions) { live += 1; } debug_assert!(live > 0);
        debug_assert!(crate::ran(\"util\"));
    }";
    let project = Project::plain("try_checks_listed");
    project
        .file("src/main.rs", main)
        .file("src/a/util.rs", "")
        .file("src/b/util.rs", util);
    let output = tagassert(&project, "try -- run --release").ok();
    assert_eq!(output.stdout, "any else util ");
    output.stderr_has("main.rs:3").stderr_has("util.rs:2");
    for runs in ["main.rs:4", "main.rs:5", "util.rs:3"] {
        output.stderr_lacks(runs);
    }
}

#[test]
fn a_thread_local_and_an_array_element_can_warn() {
    let main = "thread_local! { static SLOT: u8 = { debug_assert!(1 > 2, \"slot {}\", 1); 1 }; }
        fn pair(n: u8) -> [u8; 2] { [{ debug_assert!(n > 1, \"pair {n}\"); n }; 2] }
        fn main() { pair(SLOT.with(|n| *n)); }";
    let project = Project::plain("try_checks_run_time");
    tagassert(project.file("src/main.rs", main), "try -- run --release")
        .tags("all=warn")
        .ok()
        .stderr_has("slot 1")
        .stderr_has("pair 1")
        .stderr_lacks("Skipped");
}

#[test]
fn a_future_stays_send_and_other_code_shows_its_operands() {
    let macros = "macro_rules! is_set { ($p:expr) => { debug_assert!($p != std::ptr::null()) } }
        macro_rules! declares { () => { let p = b\"\".as_ptr(); debug_assert!(p != std::ptr::null()); } }";
    let library = "#[macro_use] mod macros;
        use std::ptr::null;
        macro_rules! task { ($($code:tt)*) => { async { $($code)*; pause().await; } } }
        async fn pause() -> u8 { 1 }
        pub async fn function(v: &[u8]) { let p = v.as_ptr(); debug_assert!(p != null()); pause().await; }
        pub async fn argument(v: &[u8]) { let p = v.as_ptr(); is_set!(p); pause().await; }
        pub async fn declared() { declares!(); pause().await; }
        pub async fn awaits() { debug_assert!(pause().await > 0); debug_assert_eq!(pause().await, 1); }
        pub fn block() -> impl Future { async { let p = [b\"\".as_ptr()]; debug_assert!(p[0] != null()); pause().await; } }
        pub fn closure() -> impl Future { (async || { let p = b\"\".as_ptr(); is_set!(p); pause().await; })() }
        pub fn generated() -> impl Future { task!(let p = b\"\".as_ptr(); debug_assert!(p != null())) }
        macro_rules! small { ($n:expr) => { debug_assert!($n < 7) } }
        pub fn plain(n: u8) { small!(n); }
        pub async fn equal(n: u8) { debug_assert_eq!(n, 5); }";
    let main = "use try_checks_send::*;
        fn send(future: impl Future + Send) {
            let _ = std::pin::pin!(future).poll(&mut std::task::Context::from_waker(std::task::Waker::noop()));
        }
        fn main() {
            send(function(&[])); send(argument(&[])); send(declared()); send(awaits());
            send(block()); send(closure()); send(generated());
            plain(8); send(equal(9));
        }";
    let project = Project::plain("try_checks_send");
    project
        .file("src/macros.rs", macros)
        .file("src/lib.rs", library)
        .file("src/main.rs", main);
    let run = || tagassert(&project, "try -- run --release");
    let output = run().tags("all=warn").ok();
    output
        .stderr_lacks("Skipped")
        .stderr_has("left: 8")
        .stderr_has("left: 9");
    run().fails().stderr_has("left: 8");
}

/// Conditions that fail, and that the generator does not cover.
const WRITTEN: [&str; 9] = [
    "![1].contains(&1)",
    "matches!(None::<u8>, Some(_))",
    "1+1>2&&!false",
    "-1 > [0][0],",
    "[1]\n.iter()\n.all(|n| *n > 1)",
    "Vec::<u8>::new().len() as u8 > u8::MIN",
    "\"{}  x\" == \"\"",
    "{ macro_rules! not { ($c:expr) => { debug_assert!(!$c) } } not!(1 < 2); true }",
    "{ macro_rules! all { ($c:expr) => { debug_assert!($c) } } all!(!true||1>2); true }",
];

/// Returns a program that prints a line for each of `conditions`, with the text of its panic.
fn printing_panics(conditions: &[String]) -> String {
    let harness = include_str!("../../tests/differential/harness.rs");
    let mut program = harness
        .replace("#[macro_use]\nextern crate tagassert;", "\n")
        .replace("fn main()", "#[cfg(any())] fn unused()");
    let mut calls = String::new();
    for (n, condition) in conditions.iter().enumerate() {
        program += &generate::function(&format!("case{n}"), &format!("debug_assert!({condition})"));
        write!(calls, "events(case{n}::<T>); println!();").unwrap();
    }
    let hook = "let text = it.payload_as_str().unwrap(); \
        if let Some((_, text)) = text.rsplit_once(\"assertion failed: \") { print!(\"{text:?}\") }";
    program + &format!("fn main() {{ std::panic::set_hook(Box::new(|it| {{ {hook} }})); {calls} }}")
}

#[test]
fn a_report_has_the_text_of_the_standard_macro() {
    let mut rng = Rng::with_seed(0);
    let mut conditions: Vec<_> = (0..150).map(|_| generate::condition(&mut rng)).collect();
    let project = Project::plain("try_checks_text");
    let program = printing_panics(&conditions);
    let mut check = project
        .file("src/main.rs", &program)
        .cargo("check --message-format short");
    let errors = String::from_utf8(check.0.output().unwrap().stderr).unwrap();
    let mut lines = program.lines().count() - conditions.len()..;
    conditions.retain(|_| !errors.contains(&format!("src/main.rs:{}:", lines.next().unwrap())));
    conditions.extend(WRITTEN.map(str::to_owned));

    project.file("src/main.rs", printing_panics(&conditions));
    let theirs = project.cargo("run").ok().stdout;
    let ours = tagassert(&project, "try -- run").ok().stdout;
    assert_eq!(ours.lines().count(), conditions.len());
    assert!(theirs.lines().filter(|line| !line.is_empty()).count() > 50);
    for (theirs, ours) in theirs.lines().zip(ours.lines()) {
        // The standard macro wraps a long condition, and adds a comma after the last match arm.
        let theirs = theirs.split("\\n").next().unwrap().replace(", }", " }");
        assert_eq!(theirs.is_empty(), ours.is_empty(), "{theirs}{ours}");
        assert!(
            ours.starts_with(theirs.trim_end_matches('"')),
            "{theirs}\n{ours}"
        );
    }
}

#[test]
fn the_standard_text_has_spaces_around_a_block_and_keeps_a_line_break() {
    let main = r#"const EXPECTED: &str = "assertion failed: ";
        fn main() {
            std::panic::set_hook(Box::new(|it| println!("{}", it.payload_as_str().unwrap())));
            let p = std::ptr::from_ref(&EXPECTED);
            _ = std::panic::catch_unwind(|| debug_assert!(unsafe{*p}==""));
            _ = std::panic::catch_unwind(|| debug_assert!(unsafe { *p }.is_empty()));
            _ = std::panic::catch_unwind(|| debug_assert!(EXPECTED=="a
                b"));
        }"#;
    let project = Project::plain("try_checks_blocks");
    let theirs = project.file("src/main.rs", main).cargo("run").ok().stdout;
    let ours = tagassert(&project, "try -- run").ok().stdout;
    for text in theirs.split("assertion failed: ") {
        assert!(ours.contains(text.trim_end()), "{text}\n{ours}");
    }
}

#[test]
fn a_macros_argument_keeps_its_precedence() {
    let main = r#"const EXPECTED: &str = "assertion failed: ";
        #[repr(Rust, packed)] struct Packed(u8, u32);
        macro_rules! doubles { ($n:expr, $message:expr) => {
            let packed = Packed(0, 4);
            debug_assert!($n * 2 == 4);
            debug_assert!($n * 2 == 4, $message);
            debug_assert!(packed.1 == $n * 2 + u32::from(packed.0));
            debug_assert_eq!($n * 2, 4);
            debug_assert_ne!(3, $n * 2);
            debug_assert_eq!(1, 2, "twice {}", $n * 2);
        } }
        fn main() { doubles!(1 + 1, EXPECTED); }"#;
    let project = Project::plain("try_checks_precedence");
    project.edit("Cargo.toml", "\"2024\"", "'2018'");
    tagassert(project.file("src/main.rs", main), "try -- run")
        .fails()
        .stderr_has("twice 4")
        .stderr_lacks("Skipped");
}
