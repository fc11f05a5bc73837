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

#[test]
fn a_check_is_guarded_only_if_no_release_build_can_reach_it() {
    assert_table(
        "fn f() { CODE }",
        &"
        guarded runs: #[cfg(DEBUG)] CHECK; CHECK;
        guarded: #[cfg(unix)] #[cfg(all(DEBUG, not(test),))] { CHECK }
        guarded: #[cfg(not(any(not(DEBUG), test)))] CHECK;
        guarded: #![cfg(DEBUG)] CHECK;
        guarded: #[cfg(DEBUG)] if cfg!(any(DEBUG, test)) { CHECK }
        runs: #[cfg(any(DEBUG, test))] CHECK;
        runs: #[cfg(not(DEBUG))] CHECK;
        runs: #[cfg(not(all(not(DEBUG), test)))] CHECK;
        guarded runs: if cfg!(DEBUG) { CHECK } else { CHECK }
        runs guarded: if !cfg!(DEBUG) { CHECK } else { CHECK }
        runs guarded runs: if a { CHECK } else if ::core::cfg!(DEBUG) { CHECK } else { CHECK }
        guarded guarded: if !cfg!(DEBUG) || a {} else if b { CHECK } else { CHECK }
        runs: if !cfg!(DEBUG) && a {} else { CHECK }
        guarded: let n = if a && cfg!(DEBUG) && b { CHECK; 1 } else { 2 };
        guarded: while cfg!(DEBUG) && a { CHECK }
        runs: if a || cfg!(DEBUG) && b { CHECK }
        runs: if cfg!(any(DEBUG, unix)) { CHECK }
        runs: if cfg!(DEBUG) == a { CHECK }
        runs: if { CHECK; a } && cfg!(DEBUG) {}
        runs: if !cfg!(DEBUG) { a } else { b }.map(|_| CHECK);
        guarded runs: match a { 1 if cfg!(DEBUG) => CHECK, _ => CHECK }
        runs: match cfg!(DEBUG) { false => CHECK, true => () }
        guarded runs: cfg_if! { if #[cfg(DEBUG)] { CHECK } else { CHECK } }
        runs: if cfg!(DEBUG) || cfg!(any(DEBUG, feature = \"assertions\")) { CHECK }
        runs guarded guarded: CHECK; if !cfg!(DEBUG) { return; } CHECK; let a = { CHECK };
        guarded: if a || cfg!(not(DEBUG)) { log(); return 1 } CHECK;
        guarded: #[cfg(not(DEBUG))] return; CHECK;
        guarded runs: loop { if !cfg!(DEBUG) { break } CHECK } CHECK;
        runs runs: if !cfg!(DEBUG) { return g(); } fn g() { CHECK } static H: fn() = || CHECK;
        runs: if !cfg!(DEBUG) && a { return; } CHECK;
        runs: if !cfg!(DEBUG) { if a { return; } } CHECK;
        runs: if !cfg!(DEBUG) || a {} else { return } CHECK;
        runs: if cfg!(DEBUG) { return; } CHECK;
        runs: #[cfg(unix)] if !cfg!(DEBUG) { return; } CHECK;
        runs: either!(if !cfg!(DEBUG) { return }, CHECK);
        "
        .replace("DEBUG", "debug_assertions"),
    );
}

#[test]
fn a_file_is_guarded_only_if_each_of_its_modules_is() {
    let root = "mod a { #[cfg(debug_assertions)] mod r#util; mod plain; }
        mod b { mod util; }
        #[cfg(debug_assertions)] mod twin;
        #[cfg(all(unix, not(debug_assertions)))] mod twin;
        #[cfg(any(debug_assertions, test))] mod either;";
    for (modules, expected) in [
        ("::a::util", "guarded"),
        ("::a::util::inner", "guarded"),
        ("::a::plain", "runs"),
        ("::b::util", "runs"),
        ("::util", "runs"),
        ("::a::util,::b::util", "runs"),
        ("::twin", "runs"),
        ("::either", "runs"),
    ] {
        let sources = [source("", root), source(modules, "fn f() { CHECK }")];
        assert_eq!(describe(&sources), expected, "{modules}");
    }
}

#[test]
fn a_standard_method_name_needs_a_route_to_the_receivers_type() {
    assert_table(
        "impl Pool {
            fn lend(&mut self) { if cfg!(debug_assertions) { self.lent += 1 } }
            fn len(&self) -> usize { self.lent }
            fn size(&self) -> usize { self.lent }
        }
        CODE",
        "
        runs: fn f(bytes: &[u8], pool: Pool) { debug_assert!(bytes.len() > 0) }
        runs: fn g(bytes: &[u8]) -> usize { bytes.len() } fn f() { debug_assert!(g(b) > 0) }
        runs: impl Text { fn f(&self) { debug_assert!(self.len() > 0) } }
        runs: fn make() -> Pool {} fn f() { let it = names(); debug_assert!(it.len() > 0) }
        runs: impl Pool { fn new() -> Self {} } fn f() { debug_assert!(Vec::new().len() > 0) }
        runs: struct A { it: Pool, row: Vec<u8> } fn f(a: A) { a.it.lend(); debug_assert!(a.row.len() > 0) }
        runs: impl Row { fn len(&self) -> u8 { 1 } } fn f(row: Row) { debug_assert!(row.len() > 0) }
        runs: impl Row { fn len(it: Pool) {} } fn g(it: &[u8]) -> usize { it.len() } fn f() { debug_assert!(g(b) > 0) }
        runs: fn f(it: &[u8], pool: Pool) { debug_assert!(it.len() > 0) } impl T for A { fn g(it: u8) {} }
        runs: impl Shop { fn get(&self) -> Pool {} } fn f(map: Map) { debug_assert!(map.get(1).len() > 0) }
        state: fn f() { debug_assert!(anything().size() > 0) }
        state: fn f() { debug_assert!(Pool::len(it) > 0) }
        state: fn f(it: &mut Pool) { debug_assert!(it.len() > 0) }
        state: fn f() { let mut it = Pool::new(); debug_assert!(it.len() > 0) }
        state: impl Pool { fn f(&self) { debug_assert!(self.len() > 0) } }
        state: impl Pool { fn f(other: &Self) { debug_assert!(other.len() > 0) } }
        state: struct A { pub it: Mutex<Pool> } fn f() { debug_assert!(a.it.lock().unwrap().len() > 0) }
        state: struct A(Pool); impl A { fn f(&self) { debug_assert!(self.0.len() > 0) } }
        state: impl A { fn pool(&self) -> &Pool {} } fn f(a: A) { debug_assert!(a.pool().len() > 0) }
        state: fn make() -> Pool {} fn f() { let it = make(); debug_assert!(it.len() > 0) }
        state: struct A { all: Vec<Pool> } fn f(a: A) { for it in &a.all { debug_assert!(it.len() > 0) } }
        state: struct A { one: Option<Pool> } fn f(a: A) { if let Some(it) = a.one { debug_assert!(it.len() > 0) } }
        state: struct A { all: Map<u8, Pool> } fn f(a: A) { debug_assert!(a.all[&1].len() > 0) }
        state: enum A { One(Pool) } fn f(a: A) { match a { A::One(it) => debug_assert!(it.len() > 0) } }
        state: fn f(all: &[Pool]) { debug_assert!(all.iter().all(|it| it.len() > 0)) }
        state: fn make() -> Pool {} fn f(it: u8) { let it = make(); debug_assert!(it.len() > 0) }
        state: struct A<T> { it: T } fn f(a: A<Pool>) { debug_assert!(a.it.len() > 0) }
        state: type Alias = Pool; fn f(it: Alias) { debug_assert!(it.len() > 0) }
        state: static mut IT: Pool = EMPTY; fn f() { debug_assert!(IT.len() > 0) }
        state: fn f(pool: Pool) { fn g() {} let it = pool; debug_assert!(it.len() > 0) }
        state: fn g(it: &Pool) -> usize { it.len() } fn f() { debug_assert!(g(b) > 0) }
        ",
    );
}

#[test]
fn a_debug_only_call_modifies_its_receiver_unless_it_only_asserts_or_prints() {
    assert_table(
        "impl Store { CODE }
        fn f(table: Table) {
            #[cfg(debug_assertions)] table.store.visit();
            debug_assert!(table.store.0 > 0);
        }",
        "
        runs: fn visit(&self) { println!(\"{}\", self.0) }
        runs: fn visit(&self) { assert!(self.0 > 0) }
        state: fn visit(&mut self) { self.0 += 1; println!() }
        state: fn visit(&self) { self.0.set(1); println!() }
        state: fn visit(&self) { self.0.toggle() }
        state: fn other() {}
        ",
    );
}
