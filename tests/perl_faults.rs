//! The faults of Perl's `assertions` pragma, listed in `docs/perl.md`, cannot happen here.

use testkit::Project;

fn program(name: &str, source: &str) -> Project {
    let project = Project::new(name, "tags = ['heap']");
    project.file(
        "src/main.rs",
        format!("#![allow(unused)]\nuse tagassert::*;\n{source}"),
    );
    project
}

#[test]
fn nothing_that_is_switched_off_yields_a_value() {
    let project = program(
        "perl_value",
        "#[assertion(heap)] fn everything_is_fine() -> bool { true }
        fn main() { if !asserting!(heap, everything_is_fine()) { panic!() } }",
    );
    for rules in ["", "heap"] {
        let output = project.cargo("check").tags(rules).fails();
        output
            .stderr_has("must return `()`")
            .stderr_has("expected `bool`, found `()`");
    }
}

#[test]
fn methods_pointers_and_trait_objects_are_switched_off_too() {
    let project = program(
        "perl_routes",
        "trait Check { fn check(&self); }
        impl Check for u8 { #[assertion(heap)] fn check(&self) { print!(\"{self}\") } }
        fn main() { 1.check(); (u8::check as fn(&u8))(&2); (&3_u8 as &dyn Check).check(); }",
    );
    assert_eq!(project.cargo("run").tags("heap").clean().stdout, "123");
    assert_eq!(project.cargo("run").clean().stdout, "");
}

#[test]
fn active_means_the_same_in_every_module_and_can_be_explained() {
    let states = "pub const ON: [bool; 3] =
        [tagassert::enabled!(heap), cfg!(assert_tag = \"heap\"), tagassert::tags!()[0].active];";
    let project = program(
        "perl_rule",
        &format!(
            "mod a {{ {states} const _: bool = tagassert::enabled!(_); }} mod b {{ {states} }}
            fn main() {{ assert_eq!(a::ON, b::ON); print!(\"{{:?}}{{}}\", a::ON, tags_doc!()) }}"
        ),
    );
    let output = project.cargo("run").tags("all,-he*,perl_rule::a").clean();
    output
        .stdout_has("[false, false, false]")
        .stdout_has("| `-he*` | ASSERT\\_TAGS |");
    project
        .cargo("run")
        .tags("-he*,heap")
        .clean()
        .stdout_has("[true, true, true]");
}

#[test]
fn a_block_can_be_removed() {
    let project = program(
        "perl_block",
        "fn main() { asserting!(heap, { let n = 1; print!(\"a marker {n}\"); }); }",
    );
    for (rules, present) in [("heap", true), ("", false)] {
        project.cargo("build").tags(rules).clean();
        let program = std::fs::read(project.executable("debug")).unwrap();
        assert_eq!(
            String::from_utf8_lossy(&program).contains("a marker"),
            present
        );
    }
}

#[test]
fn the_status_constant_agrees_with_the_checks_in_its_scope() {
    let project = program(
        "perl_status",
        "fn main() {
            #[scope(heap)] fn inner() { print!(\"{}\", enabled!(_)); asserting!(_, print!(\"+\")); }
            inner();
            print!(\"{}\", enabled!(_));
            asserting!(_, print!(\"+\"));
        }",
    );
    assert_eq!(
        project.cargo("run").tags("heap").clean().stdout,
        "true+false"
    );
    assert_eq!(
        project.cargo("run").tags("perl_status$").clean().stdout,
        "falsetrue+"
    );
}
