use std::path::Path;

use tagassert_core::Mode;

use super::text::Text;
use super::{Condition, Config, parse};
use crate::error::Result;

const SAMPLE: &str = r#"typecheck = true

[tags]
bounds = "Günstig"
"db::index" = { doc = "Index", typecheck = false }
audit = { implies = ["bounds"], on-failure = "warn" }

[activate]
features.zeta = ["all"]
debug = ["all", "-audit"]
features.alpha = ["none"]
default = ["bounds"]
"#;

fn read(bytes: impl AsRef<[u8]>) -> Result<Config> {
    let config = parse::config(&Text::decode(Path::new("a.toml"), bytes.as_ref())?)?;
    config.validate()?;
    Ok(config)
}

fn lists(config: &Config) -> Vec<String> {
    let describe = |list: &super::List| {
        let when = match &list.condition {
            Condition::Always => "default",
            Condition::Debug => "debug",
            Condition::Feature(feature) => &feature.name,
        };
        let rules: Vec<_> = list.rules.iter().map(|rule| rule.text.as_str()).collect();
        format!("{when}: {}", rules.join(" "))
    };
    config.lists.iter().map(describe).collect()
}

#[test]
fn the_long_form() {
    let config = read(SAMPLE).unwrap();
    let tags: Vec<_> = config
        .tags
        .iter()
        .map(|tag| {
            (
                &*tag.name,
                &*tag.doc,
                tag.settings.typecheck,
                tag.mode,
                tag.implies.len(),
            )
        })
        .collect();
    assert_eq!(
        tags,
        [
            ("bounds", "Günstig", Some(true), Mode::Panic, 0),
            ("db::index", "Index", Some(false), Mode::Panic, 0),
            ("audit", "", Some(true), Mode::Warn, 1),
        ]
    );
    assert_eq!(
        lists(&config),
        [
            "default: bounds",
            "debug: all -audit",
            "zeta: all",
            "alpha: none"
        ]
    );
}

#[test]
fn the_short_forms() {
    let empty = read("").unwrap();
    assert!(empty.tags.is_empty() && empty.lists.is_empty());
    for text in [
        "tags = ['a', 'b']\nactivate = ['a', '-b']",
        "tags = ['a', 'b']\nactivate = ' a , -b, '",
        "tags.a = ''\ntags.b.implies = 'a'\nactivate.default = 'a;-b'",
    ] {
        let config = read(text).unwrap();
        assert_eq!(config.tags.len(), 2);
        assert_eq!(lists(&config), ["default: a -b"]);
    }
}

#[test]
fn marked_encodings_and_line_ends_change_nothing() {
    let clean = format!("{:?}", read(SAMPLE).unwrap());
    let windows = format!("\u{feff}{}", SAMPLE.replace('\n', "\r\n"));
    let utf16 = |unit: fn(u16) -> [u8; 2]| windows.encode_utf16().flat_map(unit).collect();
    for bytes in [
        windows.clone().into_bytes(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ] {
        assert_eq!(format!("{:?}", read(bytes).unwrap()), clean);
    }
}

#[test]
fn errors_give_the_place_the_cause_and_the_fix() {
    let cases: &[(&[u8], &str, &str)] = &[
        (
            b"[tags]\na = \"G\xFCnstig\"",
            "2:7",
            "code page such as Windows-1252; save the file as",
        ),
        (b"[\0t\0", "1:2", "UTF-16 without a byte-order mark"),
        (b"\xFF\xFE[\0\0\xD8", "1:2", "not UTF-16"),
        (b"\xFF\xFE\0\0", "1:1", "UTF-32"),
        (
            "[tags]\na = “x”".as_bytes(),
            "2:5",
            "replace the curly quotes",
        ),
        (
            "[tags]\na =\u{a0}'x'".as_bytes(),
            "2:4",
            "invisible character U+00A0",
        ),
        (b"[tags]\ra = 'x'", "1:8", "LF or CRLF"),
        (b"[tags]\ndb::index = 'x'", "2:3", "write \"db::index\""),
        ("[tags]\ngröße = 'x'".as_bytes(), "2:3", "write \"größe\""),
        (b"[tags]\ndb.index = 'x'", "2:4", "write \"db::index\" = "),
        (b"[tags]\nheap", "2:5", "write heap = \"description\""),
        (
            b"[tags]\na = ''\na = ''",
            "3:1",
            "`a` is already defined above",
        ),
        (b"tags = ['a',\n 'a']", "2:2", "also declared at a.toml:1:9"),
        (b"tags = ['slow-path']", "1:9", "write `slow_path`"),
        (b"```toml\n", "1:8", "remove the Markdown fence"),
        (b"tags = [1]", "1:9", "must be a list of strings"),
        (b"[Tags]", "1:2", "did you mean `tags`?"),
        (
            b"[tags]\na = { on_failure = 'warn' }",
            "2:7",
            "did you mean `on-failure`?",
        ),
        (
            b"[tags]\na = { on-failure = 'WARN' }",
            "2:20",
            "did you mean `warn`?",
        ),
        (
            b"[tags]\nheap = { implies = ['haep'] }",
            "2:21",
            "did you mean `heap`?",
        ),
        (
            b"[tags]\na = true",
            "2:5",
            "must be a description in quotes",
        ),
        (b"[tags]\ntypecheck = true", "2:13", "move it above [tags]"),
        (
            b"[activate]\ntypecheck = true",
            "2:1",
            "it belongs at the top level",
        ),
        (
            b"[activate]\ndefualt = []",
            "2:1",
            "did you mean `default`?",
        ),
        (
            b"[activate]\nfeatures = ['x']",
            "2:12",
            "write features.NAME",
        ),
        (b"debug = ['all']", "1:1", "it belongs under [activate]"),
        (b"typecheck = 'yes'", "1:13", "must be `true` or `false`"),
        (b"activate = [\"a\\d\"]", "1:16", "single quotes"),
        (
            b"activate = ['a', '(b']",
            "1:18",
            "in the rule `(b`: invalid regex",
        ),
    ];
    let wrong: Vec<_> = cases
        .iter()
        .map(|(bytes, place, fix)| (read(bytes).unwrap_err().to_string(), place, fix))
        .filter(|(error, place, fix)| {
            !error.starts_with(&format!("a.toml:{place}: ")) || !error.contains(*fix)
        })
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_setting_among_the_tags_triggers_a_warning() {
    let warnings = read("[tags]\nactivate = 'heap'").unwrap().warnings;
    assert!(warnings[0].contains("move it above [tags]"), "{warnings:?}");
}

#[test]
fn the_number_of_tags_has_a_limit() {
    let file = |count| {
        format!(
            "tags = {:?}",
            (0..count).map(|n| format!("t{n}")).collect::<Vec<_>>()
        )
    };
    assert_eq!(read(file(5000)).unwrap().tags.len(), 5000);
    assert!(
        read(file(5001))
            .unwrap_err()
            .to_string()
            .contains("at most 5000 tags")
    );
}

#[test]
fn no_file_causes_a_panic() {
    let mut rng = fastrand::Rng::with_seed(5);
    let mut accepted = 0;
    for _ in 0..5000 {
        let mut bytes = SAMPLE.as_bytes().to_vec();
        for _ in 0..rng.usize(1..4) {
            let at = rng.usize(..bytes.len());
            let end = rng.usize(at..=bytes.len().min(at + 12));
            match rng.u8(..4) {
                0 => bytes[at] = rng.u8(..),
                1 => bytes.insert(at, *rng.choice(b"[]{}=.,\"'\\\n\r#:-").unwrap()),
                2 => drop(bytes.drain(at..end)),
                _ => bytes.extend_from_within(at..end),
            }
        }
        match read(&bytes) {
            Ok(_) => accepted += 1,
            Err(error) => assert!(error.to_string().starts_with("a.toml:"), "{error}"),
        }
    }
    assert!(accepted > 100);
    assert!(read(format!("tags = {}", "[".repeat(100_000))).is_err());
}
