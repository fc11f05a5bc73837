//! Each strategy for running a contract's body keeps the body's exits, drops and caller.

use testkit::Project;

use crate::expand;

const BODIES: &str = include_str!("../fixtures/strategies/bodies.rs");

/// The strategy that the expansion of a function shows.
fn strategy(name: &str, expansion: &str) -> &'static str {
    let code: String = expansion.split_whitespace().collect();
    assert!(
        code.contains("__tagassert_result"),
        "{name} has no contract"
    );
    let signs = [
        (&*format!("__tagassert_{name}::<"), "delegated"),
        ("__tagassert_drop_guard", "drop_guard"),
        ("structthe_contract_of", "type_check_copy"),
        ("__tagassert_result=__tagassert_output.run(||", "enclosed"),
        ("__tagassert_result=async", "enclosed"),
        ("__tagassert_result=__tagassert_output.of(", "in_place"),
    ];
    let found = signs.iter().find(|(sign, _)| code.contains(sign));
    found.map_or("unknown", |&(_, strategy)| strategy)
}

#[test]
fn each_function_of_the_fixture_gets_the_strategy_in_its_name() {
    let project = Project::new("strategies_chosen", "tags = ['t']");
    project
        .file("src/lib.rs", "pub mod checked; pub mod log;")
        .file("src/checked.rs", BODIES)
        .file("src/log.rs", include_str!("../fixtures/strategies/log.rs"));
    let expanded = expand::library(&project, "t");
    let (checked, _) = expanded.split_once("pub mod log").unwrap();

    let mut seen = Vec::new();
    for item in checked.split("pub ").skip(2) {
        let Some((_, function)) = item.split_once("fn ") else {
            continue;
        };
        let name = function.split(['(', '<']).next().unwrap();
        let strategy = strategy(name, function);
        assert!(name.starts_with(strategy), "{name} is {strategy}:\n{item}");
        seen.push(strategy);
    }
    assert_eq!(seen.len(), BODIES.matches("#[tagassert::ensures").count());
    seen.dedup();
    assert_eq!(
        seen,
        [
            "in_place",
            "enclosed",
            "type_check_copy",
            "drop_guard",
            "delegated"
        ]
    );
}

#[test]
fn each_strategy_does_what_the_function_does_without_its_contract() {
    // The attributes become comments, so that both files have the same line numbers.
    let plain = BODIES.replace("#[tagassert::", "// ");
    let project = Project::new("strategies_compared", "tags = ['t']");
    project
        .file(
            "src/main.rs",
            include_str!("../fixtures/strategies/main.rs"),
        )
        .file("src/log.rs", include_str!("../fixtures/strategies/log.rs"))
        .file("src/checked.rs", BODIES)
        .file("src/plain.rs", plain);
    for (old, edition) in [("2024", "2018"), ("2018", "2024")] {
        project.edit("Cargo.toml", old, edition);
        let output = project.cargo("run").tags("t=warn").clean();
        assert_eq!(output.stdout, "compared 50 calls\n");
    }
}
