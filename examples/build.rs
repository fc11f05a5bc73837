//! Chooses the assertion tags.

fn main() {
    tagassert_build::Builder::new()
        .file("../assertions.toml")
        .configure();
}
