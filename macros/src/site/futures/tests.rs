use super::*;

/// Each line that may be in a future has the word `DOUBT`.
const FILE: &str = r##"// We await the review, /* and yield.
fn plain<'a>(text: &'a str) -> &'a str { /* async /* { */ await */
    let _ = ("await \" {", r#"yield " {"#, '"', '\'', '{', b'\\', 'é', 1 / 2, r"\");
    text
}
/// An async function.
async fn later(n: Buffer<{ 1 + 1 }>) { // DOUBT
    check!(n); // DOUBT
} // DOUBT
impl<const N: usize> Buffer<N> {
    fn sync(&self) -> impl Sized { [0; 1] }
    fn spawns(&self) -> impl Sized { // DOUBT
        check!(self); // DOUBT
        stream! { yield 1 } // DOUBT
    } // DOUBT
    fn sync_too() {}
}
macro_rules! task { // DOUBT
    () => { check!(n) }; // DOUBT
} // DOUBT
mod inner {
    fn calls() { // DOUBT
        task! { check!(n) } // DOUBT
    } // DOUBT
    fn tasks() { "task!
    "; }
}
fn yield_now(crop_yield: u8, is_async: bool, r#await: u8, task: u8, my_macro_rules: u8) {
    #[cfg(is_async)] async_std::check(crop_yield != task, task != 0, is_async);
}
#[maybe_async::both] // DOUBT
fn converted() {} // DOUBT
fn hidden() { spawn_async! { check!(n) } } // DOUBT
fn field() { Job { work:async { check!(n) } } } // DOUBT"##;

#[test]
fn only_code_in_the_same_item_suggests_a_future() {
    let doubtful = maybe_async_lines(FILE, Macros::All);
    for (text, line) in FILE.lines().zip(1..) {
        let is_doubtful = doubtful.iter().any(|lines| lines.contains(&line));
        assert_eq!(is_doubtful, text.contains("DOUBT"), "{text}");
    }
}

#[test]
fn under_try_a_macro_needs_a_sign_of_a_future() {
    let file = "macro_rules! plain { ($n:expr) => { check!($n) } }
        macro_rules! function { () => { fn f() { let n = 1; check!(n) } } }
        macro_rules! declares { () => { let n = 1; check!(n); } } // DOUBT
        macro_rules! task { ($n:expr) => { async { $n } } } // DOUBT
        macro_rules! outer { ($n:expr) => { task!($n) } } // DOUBT
        fn sync() { let n = 1; plain!(n); declares!(); }
        fn spawns() { outer!(check!(n)) } // DOUBT";
    let doubtful = maybe_async_lines(file, Macros::Async);
    for (text, line) in file.lines().zip(1..) {
        let is_doubtful = doubtful.iter().any(|lines| lines.contains(&line));
        assert_eq!(is_doubtful, text.contains("DOUBT"), "{text}");
    }
}

#[test]
fn any_start_of_a_file_can_be_read() {
    for (end, _) in FILE.char_indices() {
        let text = &FILE[..end];
        assert_eq!(
            code_only(text).matches('\n').count(),
            text.matches('\n').count()
        );
    }
}
