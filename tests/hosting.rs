//! Sleeping checks do no harm to the program that they are in, however it is put together.

use std::fs;

use testkit::{Project, checkout};

const PROBE: &str = "macro_rules! probe { ($tag:ident) => { tagassert::asserting!($tag, println!(stringify!($tag))) } }";

/// Without native thread-local storage, Windows has 1,088 keys.
#[test]
fn there_can_be_more_checks_than_thread_local_keys() {
    let project = Project::new("host_keys", "stateless = true\ntags = ['t']");
    let sites = "tagassert::asserting!(t, { runs += 1 });".repeat(1200);
    let main = format!("fn main() {{ let mut runs = 0; {sites} print!(\"{{runs}}\") }}");
    project
        .file("src/main.rs", main)
        .cargo("build")
        .tags("t@asleep")
        .clean();
    for (rules, runs) in [("", "0"), ("t@1/1000", "1200")] {
        assert_eq!(
            project.program().env("ASSERT_WAKE", rules).clean().stdout,
            runs
        );
    }
}

#[test]
fn the_variable_is_read_safely_while_the_program_sets_others() {
    let project = Project::new("host_variable", "tags = ['t']");
    project
        .edit("Cargo.toml", "2024", "2021")
        .file("src/main.rs", include_str!("fixtures/environment.rs"));
    project.cargo("build --release").tags("t@asleep").clean();
    let program = |scenario| project.program_in("release").args([scenario]);
    // This tests a race, which an emulator would only slow down.
    for _ in 0..if testkit::target().is_some() { 5 } else { 300 } {
        let mut run = program("racing");
        if testkit::target().is_none() {
            run.0.env_clear();
        }
        assert_eq!(run.clean().stdout, "false");
    }
    assert_eq!(program("setting").clean().stdout, "true 0");
    assert_eq!(
        program("racing").env("ASSERT_WAKE", "t").clean().stdout,
        "true"
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_check_can_be_reached_before_our_initialisers() {
    let project = Project::new("host_early", "tags = ['early', 'late']");
    project.file(
        "src/main.rs",
        format!(
            "{PROBE}
            extern \"C\" fn early() {{ probe!(early) }}
            #[used] #[cfg_attr(unix, unsafe(link_section = \".init_array.00001\"))]
            #[cfg_attr(windows, unsafe(link_section = \".CRT$XCB\"))]
            static EARLY: extern \"C\" fn() = early;
            fn main() {{ early() }}
            pub fn unreached() {{ probe!(late) }}"
        ),
    );
    project.cargo("build").tags("all@asleep").clean();
    let output = project.program().env("ASSERT_WAKE", "early,late,haep").ok();
    assert_eq!(output.stderr_has("`haep`").warnings().len(), 1);
    assert_eq!(output.stdout, "early\nearly\n");
}

#[test]
fn a_dylib_shares_its_rules_with_the_program() {
    let project = Project::new("host_dylib", "tags = ['own']");
    project.dependency("host_dylib_lib.path = 'host_dylib_lib'").file(
        "src/main.rs",
        format!("{PROBE} fn main() {{ tagassert::wake(\"own\").unwrap(); probe!(own); host_dylib_lib::visit() }}"),
    );
    project
        .neighbour("host_dylib_lib", "tags = ['deep']")
        .manifest("[lib]\ncrate-type = ['dylib']")
        .file(
            "src/lib.rs",
            format!("{PROBE} pub fn visit() {{ probe!(deep) }}"),
        );
    let run = |rules| {
        project
            .cargo("run -q")
            .tags("all@asleep")
            .env("ASSERT_WAKE", rules)
    };
    assert_eq!(run("own,deep").clean().stdout, "own\ndeep\n");
    run("haep")
        .ok()
        .stderr_has("can wake host_dylib::own, host_dylib_lib::deep");
}

#[test]
fn a_cdylib_reads_the_variable_too() {
    let project = Project::new("host_plugin", "tags = ['own', 'both']");
    project
        .edit(
            "Cargo.toml",
            "[workspace]",
            "[workspace]\nmembers = ['host_plugged']",
        )
        .file(
            "src/main.rs",
            format!(
                "{PROBE} {} fn main() {{ probe!(own); probe!(both); plugin()() }}",
                include_str!("fixtures/plugin.rs")
            ),
        );
    project
        .neighbour("host_plugged", "tags = ['both']")
        .manifest("[lib]\ncrate-type = ['cdylib']")
        .file(
            "src/lib.rs",
            format!("{PROBE} #[unsafe(no_mangle)] extern \"C\" fn visit() {{ probe!(both) }}"),
        );
    project
        .cargo("build --workspace")
        .tags("all@asleep")
        .clean();
    let run = |rules| project.program().env("ASSERT_WAKE", rules);
    // The plugin cannot see the program's names.
    let output = run("own").ok();
    assert_eq!(
        output.stderr_has("can wake host_plugged::both").stdout,
        "own\n"
    );
    assert_eq!(run("both").clean().stdout, "both\nboth\n");
}

#[test]
fn two_versions_keep_apart() {
    let project = Project::new("host_versions", "tags = ['own']");
    project.dependency("host_versions_lib.path = '../host_versions_lib'").file(
        "src/main.rs",
        format!("{PROBE} fn main() {{ print!(\"{{}} \", tagassert::wake(\"haep\").unwrap_err()); probe!(own); host_versions_lib::visit() }}"),
    );
    // This simulates a later version of tagassert, whose schedules are larger.
    let later = Project {
        name: "tagassert".to_owned(),
        dir: project.dir.join("../later"),
    };
    let root = checkout().display();
    later.file(
        "Cargo.toml",
        format!(
            "[package]\nname = 'tagassert'\nversion = '9.0.0'\nedition = '2024'\n[workspace]\n\
             [features]\ndefault = ['std']\nstd = []\n[dependencies]\ncfg-if = '1'\n\
             tagassert-macros.path = '{root}/macros'\ntagassert-rules.path = '{root}/core/rules'"
        ),
    );
    copy(&checkout().join("src"), &later.dir.join("src"));
    later
        .edit(
            "src/schedule/site.rs",
            "has_run: AtomicBool,",
            "has_run: AtomicBool, more: [usize; 3],",
        )
        .edit(
            "src/schedule/site.rs",
            "has_run: AtomicBool::new(false),",
            "has_run: AtomicBool::new(false), more: [1; 3],",
        );
    project
        .neighbour("../host_versions_lib", "tags = ['deep']")
        .edit(
            "Cargo.toml",
            &format!("tagassert = {{ path = '{root}'"),
            "tagassert = { path = '../later'",
        )
        .file(
            "src/lib.rs",
            format!("{PROBE} pub fn visit() {{ probe!(deep) }}"),
        );
    let output = project
        .cargo("run")
        .tags("all@asleep")
        .env("ASSERT_WAKE", "all")
        .ok();
    output.stdout_has("this build can wake host_versions::own own\ndeep\n");
}

fn copy(from: &std::path::Path, to: &std::path::Path) {
    if from.is_file() {
        fs::copy(from, to).unwrap();
        return;
    }
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        copy(&entry.path(), &to.join(entry.file_name()));
    }
}
