use testkit::{Project, Run};

/// Prepares to run `cargo tagassert ...` in the project, as Cargo calls it.
pub(crate) fn tagassert(project: &Project, arguments: &str) -> Run {
    project.command(
        env!("CARGO_BIN_EXE_cargo-tagassert"),
        &format!("tagassert {arguments}"),
    )
}
