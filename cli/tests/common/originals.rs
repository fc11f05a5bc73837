use std::path::Path;

use testkit::Output;

/// Reads the original of `file` from the directory that the command's output names.
pub(crate) fn original(output: &Output, file: &str) -> String {
    let (_, rest) = output
        .stderr
        .split_once("originals are in ")
        .expect(&output.stderr);
    let dir = rest.split([';', ':']).next().unwrap();
    std::fs::read_to_string(Path::new(dir).join(file)).unwrap()
}
