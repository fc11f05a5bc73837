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
        record(&[&self.modules.encode()]);
        for (when, modules) in &self.module_whens {
            record(&["module-when", &when.to_string(), &modules.encode()]);
        }
        for tag in &self.tags {
            let (when, implies, settings) = (
                tag.when.to_string(),
                tag.implies.join(","),
                tag.settings.encode(),
            );
            let mut fields = vec!["tag", &tag.name, &tag.doc];
            fields.extend([
                flag(tag.active),
                tag.mode.name(),
                &when,
                &implies,
                &settings,
            ]);
            if let Some(cause) = &tag.cause {
                fields.extend([cause.rule.as_str(), cause.origin.as_str()]);
            }
            record(&fields);
        }
        for ModuleRule { cause, mode, when } in &self.module_rules {
            record(&[
                "module-rule",
                state(*mode),
                &when.to_string(),
                &cause.rule,
                &cause.origin,
            ]);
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
        let modules = Modules::decode(lines.next()?)?;
        let mut table = Self {
            package: unescape(package),
            facade: unescape(facade),
            settings: Settings::decode(settings)?,
            tags: Vec::new(),
            modules,
            module_whens: Vec::new(),
            module_rules: Vec::new(),
            variables: Vec::new(),
            cover: None,
        };
        for line in lines {
            match fields(line)[..] {
                [
                    "tag",
                    name,
                    doc,
                    active,
                    mode,
                    when,
                    implies,
                    settings,
                    ref rest @ ..,
                ] => {
                    table.tags.push(Tag {
                        name: unescape(name),
                        doc: unescape(doc),
                        active: active.parse().ok()?,
                        mode: mode.parse().ok()?,
                        when: when.parse().ok()?,
                        implies: implies.split_terminator(',').map(str::to_owned).collect(),
                        settings: Settings::decode(settings)?,
                        cause: cause(rest),
                    });
                }
                ["module-when", when, modules] => table
                    .module_whens
                    .push((when.parse().ok()?, Modules::decode(modules)?)),
                ["module-rule", mode, when, ref rest @ ..] => table.module_rules.push(ModuleRule {
                    cause: cause(rest)?,
                    mode: mode.parse().ok(),
                    when: when.parse().ok()?,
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

impl Modules {
    fn encode(&self) -> String {
        match self {
            Self::Uniform(mode) => state(*mode).to_owned(),
            Self::Picked { automaton, modes } => {
                let modes: Vec<_> = modes.iter().map(|mode| mode.name()).collect();
                format!("{} {}", modes.join(","), hex::encode(automaton))
            }
        }
    }

    fn decode(field: &str) -> Option<Self> {
        Some(match field.split_once(' ') {
            None => Self::Uniform(field.parse().ok()),
            Some((modes, automaton)) => Self::Picked {
                automaton: hex::decode(automaton)?,
                modes: modes.split(',').flat_map(str::parse).collect(),
            },
        })
    }
}

impl Settings {
    fn encode(self) -> String {
        [self.typecheck, self.operands, self.stateless]
            .map(flag)
            .join(",")
    }

    fn decode(field: &str) -> Option<Self> {
        let mut flags = field.split(',').map(|flag| flag.parse().ok());
        Some(Self {
            typecheck: flags.next()??,
            operands: flags.next()??,
            stateless: flags.next()??,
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
    use crate::when::When;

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
            stateless: bits & 4 != 0,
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
                    when: When::Sampled(u32::from(round) + 2),
                    implies: vec!["a".into(), "b::c".into()],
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
                module_whens: vec![(When::Asleep, Modules::Uniform(Some(Mode::Panic)))],
                module_rules: vec![ModuleRule {
                    cause,
                    mode: None,
                    when: When::Always,
                }],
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
            Table::decode("tagassert table 20\np\tt\ttrue,true,true\noff\n"),
            None
        );
    }
}
