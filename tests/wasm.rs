//! A WebAssembly program, run in Node.

use testkit::Project;

const TARGET: &str = "wasm32-unknown-unknown";

#[test]
#[ignore = "needs Node and the target wasm32-unknown-unknown; .ci/minimum runs it"]
fn failures_handlers_sampling_and_switching_work() {
    let project = Project::new("wasm", "stateless = true\ntags = ['heap', 'soft', 'live']");
    project
        .manifest("[lib]\ncrate-type = ['cdylib']")
        .file("src/lib.rs", include_str!("fixtures/wasm/lib.rs"))
        .file("run.mjs", include_str!("fixtures/wasm/run.mjs"));
    let build = project.cargo(&format!("build --target {TARGET}"));
    build.tags("heap,soft=warn,live@asleep").clean();

    let module = testkit::target_dir().join(TARGET).join("debug/wasm.wasm");
    let output = project.command("node", "run.mjs").args([module]).fails();
    assert_eq!(
        output.stderr_has("RuntimeError: unreachable").stdout,
        "``: 0\n`live`: 100\n`live@1/100`: 1\n`none`: 0\n\
         handled: assertion failed [soft]: parent == child\n  left: 9\n right: 4\n\
         handled: assertion failed [heap]: parent <= child\n  left: 9\n right: 4\n"
    );
}
