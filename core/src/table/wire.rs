//! The table as text: a header, then one record a line, with tabs between the fields.

use super::{Cause, ModuleRule, Modules, Settings, Table, Tag, Variable};
use crate::cover::Request;
use crate::hex;
use crate::mode::Mode;

const HEADER: &str = "tagassert table 2";

impl Table {
    /// The text of the table's file.
    pub fn encode(&self) -> String {
        let mut out = format!("{HEADER}\n");
        let mut record = |fields: &[&str]| {
            let fields: Vec<_> = fields.iter().map(|field| escape(field)).collect();
            out.push_str(&fields.join("\t"));
            out.push('\n');
        };
        record(&[&self.package, &self.facade, &self.settings.encode()]);
        match &self.modules {
            Modules::Uniform(mode) => record(&["uniform", state(*mode)]),
            Modules::Picked { automaton, modes } => {
                let modes: Vec<_> = modes.iter().map(|mode| mode.name()).collect();
                record(&["picked", &hex::encode(automaton), &modes.join(",")]);
            }
        }
        for tag in &self.tags {
            let settings = tag.settings.encode();
            let mut fields = vec!["tag", &tag.name, &tag.doc];
            fields.extend([flag(tag.active), tag.mode.name(), &settings]);
            if let Some(cause) = &tag.cause {
                fields.extend([cause.rule.as_str(), cause.origin.as_str()]);
            }
            record(&fields);
        }
        for ModuleRule { cause, mode } in &self.module_rules {
            record(&["module-rule", state(*mode), &cause.rule, &cause.origin]);
        }
        if let Some(request) = &self.cover {
            record(&["cover", &request.encode()]);
        }
        for variable in &self.variables {
            let mut fields = vec!["variable", &variable.name, &variable.value];
            fields.extend(variable.unmatched.iter().map(String::as_str));
            record(&fields);
        }
        out
    }

    pub(super) fn decode(text: &str) -> Option<Self> {
        let mut lines = text.strip_prefix(HEADER)?.strip_prefix('\n')?.lines();
        let [package, facade, settings] = fields(lines.next()?)[..] else {
            return None;
        };
        let modules = match fields(lines.next()?)[..] {
            ["uniform", mode] => Modules::Uniform(mode.parse().ok()),
            ["picked", automaton, modes] => Modules::Picked {
                automaton: hex::decode(automaton)?,
                modes: modes.split(',').flat_map(str::parse).collect(),
            },
            _ => return None,
        };
        let mut table = Self {
            package: unescape(package),
            facade: unescape(facade),
            settings: Settings::decode(settings)?,
            tags: Vec::new(),
            modules,
            module_rules: Vec::new(),
            variables: Vec::new(),
            cover: None,
        };
        for line in lines {
            match fields(line)[..] {
                ["tag", name, doc, active, mode, settings, ref rest @ ..] => {
                    table.tags.push(Tag {
                        name: unescape(name),
                        doc: unescape(doc),
                        active: active.parse().ok()?,
                        mode: mode.parse().ok()?,
                        settings: Settings::decode(settings)?,
                        cause: cause(rest),
                    });
                }
                ["module-rule", mode, ref rest @ ..] => table.module_rules.push(ModuleRule {
                    cause: cause(rest)?,
                    mode: mode.parse().ok(),
                }),
                ["cover", request] => table.cover = Some(Request::decode(request)?),
                ["variable", name, value, ref unmatched @ ..] => table.variables.push(Variable {
                    name: unescape(name),
                    value: unescape(value),
                    unmatched: unmatched.iter().copied().map(unescape).collect(),
                }),
                _ => return None,
            }
        }
        Some(table)
    }
}

impl Settings {
    fn encode(self) -> String {
        [self.typecheck, self.operands].map(flag).join(",")
    }

    fn decode(field: &str) -> Option<Self> {
        let mut flags = field.split(',').map(|flag| flag.parse().ok());
        Some(Self {
            typecheck: flags.next()??,
            operands: flags.next()??,
        })
    }
}

fn fields(line: &str) -> Vec<&str> {
    line.split('\t').collect()
}

fn cause(fields: &[&str]) -> Option<Cause> {
    let [rule, origin] = fields else { return None };
    Some(Cause {
        rule: unescape(rule),
        origin: unescape(origin),
    })
}

fn flag(value: bool) -> &'static str {
    if value { "true" } else { "false" }
}

fn state(mode: Option<Mode>) -> &'static str {
    mode.map_or("off", Mode::name)
}

/// `%` is first, so it is escaped before the others and restored after them.
const ESCAPES: [(&str, &str); 4] = [("%", "%25"), ("\t", "%09"), ("\n", "%0A"), ("\r", "%0D")];

fn escape(field: &str) -> String {
    ESCAPES.iter().fold(field.to_owned(), |text, (raw, code)| {
        text.replace(raw, code)
    })
}

fn unescape(field: &str) -> String {
    if !field.contains('%') {
        return field.to_owned();
    }
    ESCAPES.iter().rfold(field.to_owned(), |text, (raw, code)| {
        text.replace(code, raw)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_survives_the_round_trip() {
        let mut rng = fastrand::Rng::with_seed(1);
        let pieces = ["%", "25", "0A", "\t", "\n", "\r", "é", "tag", "\\", " "];
        let mut text = || -> String {
            (0..rng.usize(..8))
                .map(|_| pieces[rng.usize(..pieces.len())])
                .collect()
        };
        let settings = |bits: u8| Settings {
            typecheck: bits & 1 != 0,
            operands: bits & 2 != 0,
        };
        for round in 0..200_u8 {
            let cause = Cause {
                rule: text(),
                origin: text(),
            };
            let table = Table {
                package: "pkg".into(),
                facade: "tagassert".into(),
                settings: settings(round),
                tags: vec![Tag {
                    name: "db::index".into(),
                    doc: text(),
                    active: round % 3 == 0,
                    mode: Mode::Abort,
                    settings: settings(round / 3),
                    cause: (round % 2 == 0).then(|| cause.clone()),
                }],
                modules: match round % 3 {
                    0 => Modules::Uniform(None),
                    1 => Modules::Uniform(Some(Mode::Warn)),
                    _ => Modules::Picked {
                        automaton: vec![0, round],
                        modes: Mode::ALL.into(),
                    },
                },
                module_rules: vec![ModuleRule { cause, mode: None }],
                cover: Some(Request {
                    run: text(),
                    counts: text(),
                    const_blocks: vec![text()],
                }),
                variables: vec![Variable {
                    name: text(),
                    value: text(),
                    unmatched: vec![text()],
                }],
            };
            assert_eq!(Table::decode(&table.encode()), Some(table));
        }
    }

    #[test]
    fn another_format_is_refused() {
        assert_eq!(
            Table::decode("tagassert table 20\np\tt\ttrue,true\nuniform\toff\n"),
            None
        );
    }
}
