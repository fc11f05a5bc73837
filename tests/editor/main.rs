//! rust-analyzer understands the code inside every form, enabled or not, and reports no error that
//! rustc does not.

mod client;

use serde_json::Value;
use testkit::Project;

use self::client::Client;

const FORMS: &str = include_str!("forms.rs");
const CONFIG: &str =
    "stateless = true\n[tags]\nt = ''\nshadow = ''\nkept = ''\naudit.implies = ['shadow']";

/// The line and the column of each field to ask about.
fn places() -> Vec<(usize, usize)> {
    let column = |line: &str| line.find(".depth > 0").or_else(|| line.find(".depth, 1"));
    let lines = FORMS.lines().enumerate();
    lines
        .filter_map(|(number, line)| Some((number, column(line)? + 1)))
        .collect()
}

/// Returns the file as it is while someone types: up to the dot, and without the comparison after
/// the field.
fn half_typed((number, column): (usize, usize)) -> String {
    let mut lines: Vec<_> = FORMS.lines().map(str::to_owned).collect();
    let rest = lines[number].split_off(column);
    lines[number] += rest["depth".len()..].trim_start_matches(" > 0");
    lines.join("\n")
}

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn faults(client: &mut Client) -> Vec<String> {
    let line = |number: usize| FORMS.lines().nth(number).unwrap().trim();
    let line_of =
        |item: &Value| usize::try_from(item["range"]["start"]["line"].as_u64().unwrap()).unwrap();
    let mut faults = Vec::new();

    for diagnostic in items(&client.ask("diagnostic", (0, 0))["items"]) {
        let is_off =
            diagnostic["code"] == "inactive-code" && line(line_of(diagnostic)).starts_with("#[cfg");
        let is_only = diagnostic["code"] == "inactive-code"
            && line(line_of(diagnostic)).starts_with("#[only");
        if !(is_off || is_only) {
            faults.push(format!(
                "{}: {}",
                diagnostic["message"],
                line(line_of(diagnostic))
            ));
        }
    }
    let renaming = client.ask("rename", (4, 9));
    let edits = items(&renaming["documentChanges"])
        .iter()
        .flat_map(|change| items(&change["edits"]));
    let renamed: Vec<_> = edits.map(line_of).collect();
    for place in places() {
        let definition = client.ask("definition", place);
        let hover = client.ask("hover", place).to_string();
        client.type_in(&half_typed(place));
        let offers = client.ask("completion", place);
        client.type_in(FORMS);
        let checks = [
            ("rename", renamed.contains(&place.0)),
            (
                "definition",
                items(&definition)
                    .iter()
                    .any(|location| line_of(location) == 4),
            ),
            ("hover", hover.contains("depth: u32")),
            (
                "completion",
                items(&offers["items"])
                    .iter()
                    .any(|offer| offer["label"] == "depth"),
            ),
        ];
        let failed = checks.iter().filter(|(_, works)| !works);
        faults.extend(failed.map(|(what, _)| format!("no {what}: {}", line(place.0))));
    }
    faults
}

#[test]
#[ignore = "needs rust-analyzer; .ci/platforms runs it"]
fn every_form_completes_and_renames_without_a_false_error() {
    let project = Project::new("editor", CONFIG);
    project.file("src/lib.rs", FORMS);
    assert_eq!(places().len(), 33);
    let mut all = Vec::new();
    for rules in ["all", "none", "t=warn@asleep,editor::other"] {
        project.cargo("check").tags(rules).ok();
        let faults = faults(&mut Client::start(&project, rules));
        all.extend(faults.iter().map(|fault| format!("{rules}: {fault}")));
    }
    assert!(all.is_empty(), "{}", all.join("\n"));
}
