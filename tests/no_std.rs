//! Without `std` and without `alloc`.

use testkit::Project;

#[cfg(target_os = "linux")]
#[test]
fn a_bare_program_links_and_no_mode_is_silent() {
    let project = Project::new("bare", "tags = ['heap', 'soft']");
    project
        .tagassert_options("default-features = false")
        .manifest("[profile.dev]\npanic = 'abort'")
        .file("src/main.rs", include_str!("fixtures/no_std.rs"));
    let left = format!("[{}'é',... <cut at 120 bytes>", "'é', ".repeat(19));
    let report = format!(
        "assertion failed [heap]: cell.borrow()[..] == ['x']\n  left: {left}\n right: ['x']\n  \
         note: the texts first differ at byte 2\n"
    );
    let panic = format!("panic on line 42: {report}1\n");

    assert_eq!(project.cargo("run").ok().stdout, "");
    assert_eq!(project.cargo("run").tags("heap").fails().stdout, panic);
    assert_eq!(
        project.cargo("run").tags("heap=abort").fails().stdout,
        panic
    );

    let unheard = project.cargo("run").tags("heap=warn").fails();
    unheard
        .stdout_has(&panic)
        .stdout_has("`warn` has nowhere to report: call `tagassert::set_handler`");

    let handled = project.cargo("run handler").tags("all=warn").clean();
    handled.stdout_has(&format!("handled: {report}2\n"));
    assert_eq!(handled.stdout.matches("handled: ").count(), 4);
}

#[test]
fn abort_cannot_be_caught_where_the_program_has_std_and_we_do_not() {
    let project = Project::new("bare_abort", "tags = ['heap']");
    project.tagassert_options("default-features = false").file(
        "src/main.rs",
        "fn main() { let _ = std::panic::catch_unwind(|| tagassert::tag_assert!(heap, 1 > 2)); }",
    );
    project
        .cargo("run")
        .tags("heap")
        .ok()
        .stderr_has("assertion failed [heap]");
    project
        .cargo("run")
        .tags("heap=abort")
        .fails()
        .stderr_has("assertion failed [heap]");
}

#[test]
fn contracts_need_no_std() {
    let project = Project::new("bare_contracts", "tags = ['t']");
    project.tagassert_options("default-features = false").file(
        "src/lib.rs",
        "#![no_std]
        #[tagassert::ensures(t, |&n| n > old(x))]
        pub fn same(x: u8) -> u8 { x }
        #[test] #[should_panic(expected = \"postcondition failed [t]\")] fn fires() { same(1); }",
    );
    project
        .cargo("test --lib")
        .tags("t")
        .clean()
        .stdout_has("1 passed");
}
