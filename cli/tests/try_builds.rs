//! `cargo tagassert try` runs the user's own build, however that is configured.

mod common;

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::Path;

use common::tagassert;
use testkit::Project;

const PROGRAM: &str = r#"fn main() { debug_assert!({ print!("checked"); true }); }"#;

fn program(name: &str) -> Project {
    let project = Project::plain(name);
    project.file("src/main.rs", PROGRAM);
    project
}

/// Writes a library to `dir`. Its check prints `label`.
fn library(project: &Project, dir: &str, name: &str, version: &str, label: &str) {
    let manifest = format!("[package]\nname = '{name}'\nversion = '{version}'\nedition = '2024'");
    let source = format!(r#"pub fn f() {{ debug_assert!({{ print!("{label} "); true }}); }}"#);
    project
        .file(&format!("{dir}/Cargo.toml"), manifest)
        .file(&format!("{dir}/src/lib.rs"), source);
}

/// Builds a program of its own, for use as a compiler or a compiler wrapper, and returns its path.
fn tool(name: &str, source: &str) -> String {
    let tool = Project::plain(name);
    tool.file("src/main.rs", source).cargo("build").ok();
    let path = testkit::target_dir().join(format!("debug/{name}{EXE_SUFFIX}"));
    path.display().to_string()
}

fn host(project: &Project) -> String {
    let output = project.command("rustc", "--print host-tuple").ok();
    output.stdout.trim().to_owned()
}

#[test]
fn vendored_patched_renamed_and_duplicate_dependencies_are_instrumented() {
    let project = Project::plain("try_sources");
    for (version, label) in [("1.0.0", "one"), ("2.0.0", "two")] {
        let dir = format!("vendor/try-twice-{label}");
        library(&project, &dir, "try-twice", version, label);
        project.file(&format!("{dir}/.cargo-checksum.json"), r#"{"files":{}}"#);
    }
    library(&project, "with a space", "try-patched", "1.0.0", "patch");
    project
        .manifest(
            "[dependencies]
            old = { package = 'try-twice', version = '1' }
            new = { package = 'try-twice', version = '2' }
            try-patched = '1'
            [patch.crates-io]
            try-patched.path = 'with a space'",
        )
        .file(
            ".cargo/config.toml",
            "source.crates-io.replace-with = 'vendored'\nsource.vendored.directory = 'vendor'",
        )
        .file(
            "src/main.rs",
            "fn main() { old::f(); new::f(); try_patched::f(); }",
        );
    let run = |rules| tagassert(&project, "try --offline -- run --release").tags(rules);
    assert_eq!(run("try_twice").clean().stdout, "one two ");
    assert_eq!(run("try-patched").clean().stdout, "patch ");
    tagassert(&project, "cover --deps -- run")
        .clean()
        .stdout_has("3 of 3 checks ran");
}

#[test]
fn a_git_dependency_is_instrumented() {
    let repository = Project::empty("try_git_dep");
    library(&repository, ".", "try_git_dep", "1.0.0", "git");
    repository.commit();
    let project = Project::plain("try_git");
    let url = format!("file://{}", repository.dir.display());
    project
        .manifest(&format!("[dependencies]\ntry_git_dep.git = '{url}'"))
        .file("src/main.rs", "fn main() { try_git_dep::f() }");
    project
        .cargo("fetch")
        .env("CARGO_NET_OFFLINE", "false")
        .ok();
    let output = tagassert(&project, "try -- run --release")
        .tags("try_git_dep")
        .clean();
    assert_eq!(output.stdout, "git ");
}

#[test]
fn a_workspace_and_a_target_directory_can_have_spaces_in_their_paths() {
    let mut project = Project::empty("try_spaces");
    project.dir.set_file_name("my project");
    library(&project, "my member", "try_spaces", "1.0.0", "member");
    project
        .file(
            "Cargo.toml",
            "[workspace]\nmembers = ['my member']\nresolver = '3'",
        )
        .file(
            "my member/tests/calls.rs",
            "#[test] fn calls() { try_spaces::f() }",
        );
    let mut cover = tagassert(&project, "cover --format lcov");
    cover.0.env_remove("CARGO_TARGET_DIR");
    cover
        .clean()
        .stdout_has("SF:my member/src/lib.rs\nDA:1,1\n")
        .stderr_has("Building tagassert's library, once for Rust");
}

#[test]
fn profiles_flags_and_variables_come_from_the_users_configuration() {
    let project = Project::plain("try_configured");
    project
        .manifest("[features]\nextra = []\n[profile.release]\nlto = 'fat'\npanic = 'abort'")
        .file(
            ".cargo/config.toml",
            "build.rustflags = ['--cfg=flag', '--check-cfg=cfg(flag)']
            env.ASSERT_TAGS = 'try_configured::on'",
        )
        .file(
            "src/main.rs",
            r#"mod on {
                #[cfg(all(flag, feature = "extra", panic = "abort"))]
                pub fn f() { debug_assert!({ print!("checked"); true }); }
            }
            fn main() { on::f(); debug_assert!(false); }"#,
        );
    let output = tagassert(&project, "try --release --features extra -- run").clean();
    assert_eq!(output.stdout, "checked");
}

#[test]
fn a_separate_build_directory_is_not_shared_with_the_users_builds() {
    let project = program("try_build_dir");
    project.file(".cargo/config.toml", "build.build-dir = 'intermediate'");
    assert_eq!(project.cargo("run --release").ok().stdout, "");
    assert_eq!(
        tagassert(&project, "try -- run --release").clean().stdout,
        "checked"
    );
    assert_eq!(
        project
            .cargo("run --release")
            .ok()
            .stderr_lacks("Compiling")
            .stdout,
        ""
    );
}

#[test]
fn build_scripts_and_procedural_macros_are_not_instrumented() {
    let project = program("try_host");
    project
        .manifest("[dependencies]\ntry_host_macros.path = 'macros'")
        .file(
            "macros/Cargo.toml",
            "[package]\nname = 'try_host_macros'\nedition = '2024'\n[lib]\nproc-macro = true",
        )
        .file(
            "macros/src/lib.rs",
            "use proc_macro::TokenStream;
            #[proc_macro] pub fn same(input: TokenStream) -> TokenStream { debug_assert!(false); input }",
        )
        .file("src/main.rs", format!("try_host_macros::same! {{ {PROGRAM} }}"))
        // A probe as `autocfg` makes it, through the wrapper.
        .file(
            "build.rs",
            r#"fn main() {
                debug_assert!(false);
                let var = |name| std::env::var(name).unwrap();
                let mut probe = std::process::Command::new(var("RUSTC_WRAPPER"));
                probe.args([&var("RUSTC"), "--crate-name=probe", "--emit=metadata", "build.rs"]);
                assert!(probe.args(["--edition=2024", "--out-dir", &var("OUT_DIR")]).status().unwrap().success());
            }"#,
        );
    let run = |flags: &str| {
        tagassert(
            &project,
            &format!("try --workspace {flags} -- build --release"),
        )
    };
    run("")
        .clean()
        .stderr_has("procedural macros are not instrumented");
    let target = host(&project);
    let output = tagassert(
        &project,
        &format!("try --deps --target {target} -- run --release"),
    )
    .clean();
    assert_eq!(output.stdout, "checked");
    // With a target, a library that the macro uses is compiled for the host too, without our
    // macros.
    library(&project, "shared", "try_host_shared", "1.0.0", "shared");
    project.dependency("try_host_shared.path = 'shared'").edit(
        "macros/Cargo.toml",
        "[lib]",
        "[dependencies]\ntry_host_shared.path = '../shared'\n[lib]",
    );
    run(&format!("--target {target}")).clean();
    tagassert(
        &project,
        &format!("try -p try_host_macros --target {target} -- build --release"),
    )
    .ok();
}

#[test]
fn a_test_can_run_cargo_in_a_nested_target_directory() {
    let project = Project::plain("try_nested");
    project.file(
        "src/lib.rs",
        r#"pub fn f() { debug_assert!(false); }
        #[test] fn builds_as_trybuild_does() {
            let nested = format!("{}/tests/nested", std::env::var("CARGO_TARGET_DIR").unwrap());
            let mut cargo = std::process::Command::new(env!("CARGO"));
            cargo.args(["run", "--release"]).env("CARGO_TARGET_DIR", nested);
            assert!(cargo.status().unwrap().success());
        }"#,
    );
    project.file("src/main.rs", "fn main() { try_nested::f() }");
    tagassert(&project, "try -- test --lib")
        .clean()
        .stdout_has("1 passed");
}

#[test]
fn the_users_wrapper_is_called_and_sees_each_change_of_the_rules() {
    let wrapper = tool(
        "try_wrapper_tool",
        r#"fn main() {
            let arguments: Vec<_> = std::env::args().skip(1).collect();
            for table in arguments.iter().filter(|word| word.contains("tagassert_table")) {
                eprintln!("wrapped {table}");
            }
            let status = std::process::Command::new(&arguments[0]).args(&arguments[1..]).status();
            std::process::exit(status.unwrap().code().unwrap());
        }"#,
    );
    let project = program("try_wrapper");
    let seen = |run: testkit::Run| {
        let stderr = run.clean().stderr;
        stderr
            .lines()
            .find(|line| line.starts_with("wrapped "))
            .unwrap()
            .to_owned()
    };
    let build = |rules| tagassert(&project, "try -- build").tags(rules);
    let from_variable = seen(build("all").env("RUSTC_WRAPPER", &wrapper));
    project.file(
        ".cargo/config.toml",
        format!("build.rustc-wrapper = '{wrapper}'"),
    );
    assert_ne!(seen(build("all=warn")), from_variable);
    assert_eq!(seen(build("all")), from_variable);
}

#[test]
fn arguments_can_arrive_in_a_file() {
    let project = program("try_argfile");
    let run = tagassert(&project, "try -- run --release");
    // Cargo uses a file when the command line would be too long for the system.
    let flags = format!("'--check-cfg=cfg({})'", "a".repeat(200_000));
    project.file(".cargo/config.toml", format!("build.rustflags = [{flags}]"));
    assert_eq!(run.clean().stdout, "checked");
}

#[test]
#[ignore = "needs cargo-nextest; .ci/platforms runs it"]
fn nextest_runs_the_instrumented_tests() {
    let project = Project::plain("try_nextest");
    project.file(
        "src/lib.rs",
        "#[test] #[should_panic] fn fails() { debug_assert!(1 > 2); }",
    );
    tagassert(&project, "try -- nextest run --release").ok();
    tagassert(&project, "cover -- nextest run")
        .ok()
        .stdout_has("1 of 1 check ran");
}

#[test]
fn what_cannot_work_is_refused_before_the_build() {
    let project = program("try_refused");
    let refusal = |arguments| {
        let output = tagassert(&project, arguments).fails();
        output.stderr_lacks("Compiling try_refused");
        output
    };
    refusal("try -- build -Zbuild-std").stderr_has("migrate --keep-names");
    refusal("try -- build --target-dir elsewhere").stderr_has("set CARGO_TARGET_DIR");
    refusal("try --target sparc64-unknown-linux-gnu").stderr_has("rustup target add");
    refusal("try --path .").stderr_has("is not a checkout of tagassert");
}

/// The compiler here is the real one, except that it misreports its version or drops the shims.
#[test]
fn a_compiler_that_is_too_old_or_ignores_the_shims_is_refused() {
    let rustc = tool(
        "try_compiler_tool",
        r#"fn main() {
            let mut arguments: Vec<_> = std::env::args().skip(1).collect();
            if std::env::var_os("IS_OLD").is_some() && arguments == ["-vV"] {
                return println!("rustc 1.80.0\nhost: x86_64-unknown-linux-gnu\nrelease: 1.80.0");
            }
            arguments.retain(|word| !word.starts_with("--extern=std=") && !word.starts_with("--extern=core="));
            let status = std::process::Command::new("rustc").args(&arguments).status();
            if arguments == ["-vV"] { println!("shims: ignored"); }
            std::process::exit(status.unwrap().code().unwrap());
        }"#,
    );
    let project = program("try_compiler");
    let run = || tagassert(&project, "try -- run").env("RUSTC", &rustc);
    run()
        .env("IS_OLD", "1")
        .fails()
        .stderr_has("this project uses Rust 1.80.0")
        .stderr_has("debug-assertions = true");
    for _ in 0..2 {
        run()
            .fails()
            .stderr_has("does not let tagassert replace `debug_assert!`")
            .stderr_lacks("Compiling try_compiler");
    }
}

/// The compiler here has a copy of the sysroot in which WebAssembly has no `std`.
#[test]
#[ignore = "needs the target wasm32-unknown-unknown; .ci/minimum runs it"]
fn a_target_needs_only_core() {
    let project = Project::plain("try_only_core");
    project.file(
        "src/lib.rs",
        "#![no_std] pub const N: () = debug_assert!(1 > 2);",
    );
    let real = project.command("rustc", "--print sysroot").ok().stdout;
    let real = Path::new(real.trim());
    let sysroot = testkit::scratch().join("sysroot");
    for file in tagassert_core::files::under(&real.join("lib/rustlib"), &|_| true) {
        let copy = sysroot.join(file.strip_prefix(real).unwrap());
        let name = copy.to_string_lossy();
        if !name.contains("wasm32-unknown-unknown/lib/libstd") && !copy.exists() {
            fs::create_dir_all(copy.with_file_name("")).unwrap();
            fs::copy(&file, &copy).unwrap();
        }
    }
    let rustc = tool(
        "try_only_core_tool",
        &format!(
            r#"fn main() {{
                let mut rustc = std::process::Command::new("rustc");
                rustc.arg(r"--sysroot={}").args(std::env::args().skip(1));
                std::process::exit(rustc.status().unwrap().code().unwrap());
            }}"#,
            sysroot.display()
        ),
    );
    let build = |rules| {
        let run = tagassert(
            &project,
            "try --target wasm32-unknown-unknown -- build --release",
        );
        run.env("RUSTC", &rustc).tags(rules)
    };
    build("none").clean().stderr_lacks("assertion failed");
    // The check fails at compile time, which shows that it was enabled.
    build("all")
        .fails()
        .stderr_has("assertion failed [try_only_core]: 1 > 2");
    build("all=warn").fails().stderr_has("has no `std`");
}

#[test]
#[ignore = "builds the command twice; .ci/platforms runs it"]
fn an_installed_command_finds_its_library() {
    let checkout = testkit::checkout().display();
    let project = program("try_installed");
    let sources = [
        format!("--git file://{checkout} cargo-tagassert"),
        format!("--path {checkout}/cli"),
    ];
    for source in sources {
        let install = project.cargo(&format!(
            "install --debug --locked --force --root tools {source}"
        ));
        install.env("CARGO_NET_OFFLINE", "false").ok();
        let command = project.dir.join("tools/bin/cargo-tagassert");
        assert_eq!(
            project
                .command(command, "try -- run --release")
                .clean()
                .stdout,
            "checked"
        );
    }
}
