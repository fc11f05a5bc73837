//! Checks work without `std` and without `alloc`.

use testkit::{Project, Run};

fn bare(name: &str, system: &str) -> Project {
    let project = Project::new(name, "stateless = true\ntags = ['heap', 'soft', 'live']");
    project
        .tagassert_options("default-features = false")
        .manifest("[features]\nhandler = []\n[profile.dev]\npanic = 'abort'")
        .file("src/main.rs", include_str!("fixtures/no_std/main.rs"))
        .file("src/system.rs", system);
    project
}

/// `run` builds and runs the program. That many calls of the handler can run at once.
fn no_mode_is_silent(run: impl Fn() -> Run, calls: usize) {
    let left = format!("[{}'é',... <cut at 120 bytes>", "'é', ".repeat(19));
    let report = format!(
        "assertion failed [heap]: cell.borrow()[..] == ['x']\n  left: {left}\n right: ['x']\n  \
         note: the texts first differ at byte 2\n30\n"
    );
    let panic = format!("panic on line 44: {report}");

    assert_eq!(run().ok().stdout, "");
    assert_eq!(run().tags("heap").fails().stdout, panic);
    assert_eq!(run().tags("heap=abort").fails().stdout, panic);
    run()
        .tags("heap=warn")
        .fails()
        .stdout_has(&panic)
        .stdout_has("`warn` has nowhere to report: call `tagassert::set_handler`");

    let handled = run()
        .args(["--features", "handler"])
        .tags("all=warn")
        .clean();
    handled.stdout_has(&format!("handled: {report}"));
    assert_eq!(handled.stdout.matches("handled: ").count(), calls);
    assert_eq!(
        run().tags("live@asleep").clean().stdout,
        "[Ok(0), Ok(100), Ok(1), Ok(0)]\n"
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_bare_program_links_reports_and_switches() {
    let project = bare("bare", include_str!("fixtures/no_std/linux.rs"));
    no_mode_is_silent(|| project.cargo("run"), 4);
}

#[test]
#[ignore = "needs QEMU, a linker and the source of `core`; .ci/platforms runs it"]
fn so_it_does_on_a_core_without_compare_and_swap() {
    let project = bare("bare_board", include_str!("fixtures/no_std/cortex_m.rs"));
    project
        .file("board.ld", include_str!("fixtures/no_std/cortex_m.ld"))
        .file(
            ".cargo/config.toml",
            "[target.thumbv6m-none-eabi]
        linker = 'arm-none-eabi-ld'
        rustflags = ['-Clink-arg=-Tboard.ld', '-Copt-level=s']
        runner = 'qemu-system-arm -machine microbit -display none -monitor none -serial none \
            -chardev stdio,id=out -semihosting-config enable=on,chardev=out -kernel'",
        );
    no_mode_is_silent(
        || project.cargo("run").target("thumbv6m-none-eabi", "core"),
        1,
    );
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
