//! Which checks would fail on correct code if they ran without `debug_assertions`.
//!
//! The compiler refuses a check that names what exists only under `debug_assertions`. What it cannot
//! see is a name that exists in every build, but means something only there:
//!
//! ```text
//! fn lend(&mut self) { if cfg!(debug_assertions) { self.lent += 1 } }    // a root: `lent`
//! fn is_lent(&self) -> bool { self.lent > 0 }                            // depends on `lent`
//! debug_assert!(pool.is_lent());                                         // is left
//! ```
//!
//! A root is a field or a static that debug-only code changes, or a definition that differs between
//! the builds. Names are matched without types. So a check is left if a name in it *may* refer to what
//! depends, but a function or a variable depends only if a name in it *must*: else one `len` or `new`
//! would carry a root to the whole package. `cli/tests/fixtures/dependent.rs` has each case.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Delimiter, Ident, TokenTree};
use tagassert_core::syntax::tokens::{self, is_any_word, is_punct, is_word};

use super::definitions::{Definition, Definitions};
use super::guard::{self, EarlyReturn};
use super::mention::{self, Kind, Mention};
use super::source::Source;
use super::survey::Survey;
use crate::code::cause::{Cause, Place, Remedy};
use crate::code::clause;
use crate::code::walk::{self, Clause, Context};
use crate::code::written::{self, Written};
use crate::mapping::Mappings;

#[derive(Default)]
pub(super) struct Dependence {
    definitions: Definitions,
    /// The roots that are fields.
    fields: BTreeMap<String, Cause>,
    /// The roots that are statics, types, modules or imports.
    items: BTreeMap<String, Cause>,
    /// The fields, types, modules and imports that are declared under `debug_assertions`.
    declared: Vec<Mention>,
    /// The fields and statics that debug-only code changes.
    writes: Vec<Mention>,
    /// The names that debug-only statements use.
    debug_mentions: Vec<Mention>,
    /// Each `FIELD.METHOD(...);` among those statements.
    debug_calls: Vec<[Mention; 2]>,
    /// For each `if` or call of a macro that changes something: the names that may switch it, and the changes.
    switched: Vec<(Vec<Mention>, Vec<Mention>)>,
}

impl Dependence {
    pub(super) fn of(sources: &[Source], survey: &Survey, mappings: &Mappings<'_>) -> Self {
        let mut this = Self::default();
        for source in sources {
            walk::clauses(&source.trees, &survey.context(source), &mut |clause| {
                this.note(clause, mappings);
            });
        }
        this.add_switched_writes();
        this.add_indirect_writes();
        for write in std::mem::take(&mut this.writes) {
            // No other build can read a field that is declared under `debug_assertions`.
            if !(this.declared.iter())
                .any(|it| it.is_like(&write) && it.place.file == write.place.file)
            {
                this.add_root(&write, changed(&write.name, &write.place));
            }
        }
        this.spread();
        this
    }

    /// Why the check `trees` may mean something else without `debug_assertions`.
    pub(super) fn cause(&self, trees: &[TokenTree], context: &Context) -> Option<Cause> {
        mention::deep(trees, context).into_iter().find_map(|it| {
            let possible = || self.definitions.named(&it).find_map(|it| it.cause.clone());
            let mut cause = self.sure_cause(&it, context).or_else(possible)?;
            cause.through = Some(it.name);
            Some(cause)
        })
    }

    /// Why `trees` need the `#[cfg]` that they have. The compiler would tell too, but only under the
    /// features that are verified, and a `#[cfg]` hides its code from the builds that we did not run.
    pub(super) fn need_of_cfg(&self, trees: &[TokenTree], context: &Context) -> Option<Cause> {
        mention::deep(trees, context).into_iter().find_map(|it| {
            let defined = self.definitions.named(&it);
            let is_same = |other: &&Mention| {
                other.is_like(&it) && (it.kind == Kind::Field || other.place.file == it.place.file)
            };
            let place = match defined.clone().next() {
                Some(first) if defined.clone().all(|it| it.is_guarded) => &first.place,
                _ => &self.declared.iter().find(is_same)?.place,
            };
            let problem = format!("`{}` exists only under `debug_assertions`", it.name);
            Some(Cause::new(problem).at(place.clone()).with(Remedy::Regate))
        })
    }

    /// The variables that `clause` makes depend on `debug_assertions`, each with the cause.
    pub(super) fn variables(&self, clause: &Clause<'_>) -> Vec<(String, Cause)> {
        let Clause { trees, context, .. } = clause;
        if !context.takes_statements || clause::function(trees).is_some() {
            return Vec::new();
        }
        if clause.cfg.is_some() {
            let why = |it: &Ident| changed(&it.to_string(), &context.place(it.span()));
            let variables = Written::by(trees).variables.into_iter();
            return variables.map(|it| (it.to_string(), why(&it))).collect();
        }
        let code = clause::without_attributes(trees);
        let heading = match code {
            [first, ..] if is_word(first, "let") => code,
            [first, .., _] if is_any_word(first, &["for", "if", "while"]) => {
                &code[..code.len() - 1]
            }
            _ => return Vec::new(),
        };
        let pattern = written::pattern(heading);
        // `let Pool { lent, .. } = pool;`
        let field = (pattern.iter())
            .filter_map(|tree| tokens::group(tree, Delimiter::Brace))
            .flat_map(|fields| clause::words(&tokens::trees(fields.stream())))
            .find_map(|name| self.fields.get(&name).cloned());
        let value = mention::deep(&heading[pattern.len()..], context);
        let root = field.or_else(|| value.iter().find_map(|it| self.sure_cause(it, context)));
        (written::declared(pattern).iter())
            .filter_map(|name| Some((name.to_string(), root.clone()?)))
            .collect()
    }

    /// Whether `trees` assert something, or call functions that do and that change no field.
    pub(super) fn only_checks(&self, trees: &[TokenTree], context: &Context) -> bool {
        guard::asserts(trees) || self.definitions.only_check(&mention::deep(trees, context))
    }

    fn note(&mut self, clause: &mut Clause<'_>, mappings: &Mappings<'_>) {
        let mut cfg = clause.cfg;
        if let Some(mut definition) = Definition::read(clause) {
            cfg.take_if(|it| it.is_attribute);
            if clause.context.is_for_release {
                definition.cause = Some(differs(&definition.name, &definition.place));
            }
            // The calls of a mapped macro are checks, whatever it does.
            let is_mapped = mappings.get(&definition.name).is_some();
            clause.context.around = (!is_mapped).then(|| self.definitions.add(definition));
            // Whoever calls such a function gets the same, whether or not its checks run.
            clause.context.is_in_check = EarlyReturn::of(clause.trees).is_some();
        }
        if let Some(cfg) = cfg {
            self.note_guarded(clause, cfg.is_attribute);
        }
        let Clause { trees, context, .. } = clause;
        let mut mentions = mention::shallow(trees, context);
        if context.guard.is_some() && context.takes_statements {
            self.debug_calls.extend(discarded_call(trees, &mentions));
            self.debug_mentions.extend(mentions.iter().cloned());
        }
        let is_macro = mentions.first().is_some_and(|it| it.kind == Kind::Macro);
        if context.takes_statements && (is_macro || clause::starts_with(trees, "if")) {
            let writes = lasting(&Written::by(trees), &context.place(trees[0].span()));
            if !writes.is_empty() {
                self.switched.push((mentions.clone(), writes));
            }
        }
        if let Some(at) = context.around.filter(|_| !context.is_in_check) {
            self.definitions.all[at].mentions.append(&mut mentions);
        }
        context.is_in_check |= matches!(trees, [name, bang, ..] if is_punct(bang, '!') && mappings.get(&name.to_string()).is_some());
    }

    fn note_guarded(&mut self, Clause { trees, context, .. }: &mut Clause<'_>, is_attribute: bool) {
        const TYPES: [&str; 6] = ["mod", "struct", "enum", "union", "type", "trait"];
        let code = clause::without_attributes(trees);
        let (names, kind) = match code {
            [keyword, name, ..] if is_any_word(keyword, &TYPES) => (name, Kind::Item(None)),
            [keyword, .., last, _] if is_word(keyword, "use") => (last, Kind::Item(None)),
            [field @ TokenTree::Ident(_), rest @ ..] if is_field_rest(rest) => (field, Kind::Field),
            _ => return self.note_guarded_code(code, context),
        };
        // With an attribute, and no twin for the other builds, the name is the compiler's business.
        let is_root = context.is_for_release || !is_attribute;
        for name in tokens::identifiers(std::slice::from_ref(names)) {
            let mention = Mention::new(&name, kind.clone(), context.place(name.span()));
            if is_root {
                self.add_root(&mention, differs(&mention.name, &mention.place));
            }
            self.declared.push(mention);
        }
        // How a field is initialised matters only to the field's readers, not to the function around.
        context.is_in_check |= kind == Kind::Field;
    }

    /// Notes a statement, an expression or a constant that has a `cfg` or a `cfg!` of its own.
    fn note_guarded_code(&mut self, code: &[TokenTree], context: &mut Context) {
        let (Some(at), Some(guard)) = (context.around, &context.guard) else {
            return;
        };
        let (definition, written) = (&mut self.definitions.all[at], Written::by(code));
        // An aside is a statement that leaves the function's result alone, or at most fails with `?`.
        let is_aside = context.takes_statements
            && !context.is_for_release
            && guard::is_statement(code)
            && !tokens::has_word(code, "else")
            && !tokens::mentions(code, "return")
            && written.variables.iter().all(written::is_capitalised);
        if !is_aside && !context.is_in_check {
            let cause = differs(&definition.name, guard);
            definition.cause.get_or_insert(cause);
        }
        // `if !cfg!(debug_assertions) { return; }` leaves the rest of the function to debug builds.
        if context.is_for_release && tokens::mentions(code, "return") {
            self.writes.extend(lasting(&definition.written, guard));
        }
        if context.takes_statements {
            self.writes.extend(lasting(&written, guard));
            context.is_in_check = true;
        }
    }

    fn add_root(&mut self, root: &Mention, cause: Cause) {
        let roots = match root.kind {
            Kind::Field => &mut self.fields,
            _ => &mut self.items,
        };
        roots.entry(root.name.clone()).or_insert(cause);
    }

    /// Adds what is changed under a switch with a name of its own: `if CHECKS { ... }`,
    /// `debug_only!(...)`, or a function that has a twin for the other builds.
    fn add_switched_writes(&mut self) {
        for (switches, mut writes) in std::mem::take(&mut self.switched) {
            if (switches.iter()).any(|it| self.sure_cause(it, &Context::default()).is_some()) {
                self.writes.append(&mut writes);
            }
        }
        let guarded = self.definitions.all.iter().filter(|it| it.is_guarded);
        for twin in guarded.clone().filter(|it| it.cause.is_some()) {
            for it in guarded.clone().filter(|it| it.name == twin.name) {
                self.writes.extend(lasting(&it.written, &it.place));
            }
        }
    }

    /// Adds what debug-only code changes through its calls.
    fn add_indirect_writes(&mut self) {
        // `self.lent.toggle(slot);` is there for its effect, whichever crate has the method.
        for [field, method] in &self.debug_calls {
            if !self.definitions.only_check(std::slice::from_ref(method)) {
                self.writes.push(field.clone());
            }
        }
        // A function's writes count if debug-only code calls it on `self`, or if no other code calls
        // anything by its name.
        let mut callers: BTreeMap<&str, usize> = BTreeMap::new();
        let always = self.definitions.all.iter().filter(|it| !it.is_guarded);
        for mention in always.flat_map(|it| &it.mentions) {
            *callers.entry(&mention.name).or_default() += 1;
        }
        let (mut seen, mut pending) = (BTreeSet::new(), Vec::from_iter(&self.debug_mentions));
        while let Some(mention) = pending.pop() {
            let is_own = matches!(mention.kind, Kind::Method(Some(_)));
            if !is_own && callers.get(&*mention.name).is_some_and(|&it| it > 0) {
                continue;
            }
            for callee in (self.definitions.named(mention)).filter(|it| seen.insert(&it.place)) {
                self.writes.extend(lasting(&callee.written, &callee.place));
                for next in callee.mentions.iter().filter(|_| !callee.is_guarded) {
                    callers.entry(&next.name).and_modify(|it| *it -= 1);
                    pending.push(next);
                }
            }
        }
    }

    /// Gives each definition the cause of any root, or other dependent definition, that it mentions.
    fn spread(&mut self) {
        let (mut has_grown, nowhere) = (true, &Context::default());
        while std::mem::take(&mut has_grown) {
            for at in 0..self.definitions.all.len() {
                let definition = &self.definitions.all[at];
                if definition.cause.is_none() && !definition.is_guarded {
                    let cause =
                        (definition.mentions.iter()).find_map(|it| self.sure_cause(it, nowhere));
                    has_grown |= cause.is_some();
                    self.definitions.all[at].cause = cause;
                }
            }
        }
    }

    /// Why the value of `mention` depends, whichever definition it refers to.
    fn sure_cause(&self, mention: &Mention, context: &Context) -> Option<Cause> {
        let Mention { name, kind, place } = mention;
        let known = match kind {
            Kind::Field => self.fields.get(name),
            Kind::Item(None) if name == "debug_assertions" => return Some(differs("cfg!", place)),
            Kind::Item(None) => (context.debug_variables.get(name)).or(self.items.get(name)),
            Kind::Variable => context.debug_variables.get(name),
            _ => None,
        };
        // Of twins under `cfg` and `cfg(not)`, the second has the cause.
        let mut defined =
            (self.definitions.named(mention)).filter(|it| !it.is_guarded || it.cause.is_some());
        let is_sure = defined.clone().all(|it| it.is_query && it.cause.is_some());
        (known.or_else(|| defined.next().filter(|_| is_sure)?.cause.as_ref())).cloned()
    }
}

/// The fields and statics in `written`, which is in the file of `near`.
fn lasting(written: &Written, near: &Place) -> Vec<Mention> {
    let fields = written.fields.iter().map(|it| (it, Kind::Field));
    let statics = (written.variables.iter()).filter(|it| written::is_capitalised(it));
    (fields.chain(statics.map(|it| (it, Kind::Item(None)))))
        .map(|(name, kind)| Mention::new(name, kind, near.with(name.span())))
        .collect()
}

fn changed(name: &str, place: &Place) -> Cause {
    let cause = Cause::new(format!("`{name}` is changed under `debug_assertions`"));
    cause.at(place.clone()).with(Remedy::RegateOrAllow)
}

fn differs(name: &str, place: &Place) -> Cause {
    let cause = Cause::new(format!("`{name}` differs without `debug_assertions`"));
    cause.at(place.clone()).with(Remedy::RegateOrAllow)
}

/// The field and the method of a statement that ends in `.FIELD.METHOD(...);` and asserts nothing.
fn discarded_call(statement: &[TokenTree], mentions: &[Mention]) -> Option<[Mention; 2]> {
    let ([.., TokenTree::Group(_), end], [.., field, method]) = (statement, mentions) else {
        return None;
    };
    let is_call = field.kind == Kind::Field && matches!(method.kind, Kind::Method(_));
    let is_discarded = is_punct(end, ';') && !statement.iter().any(|it| is_punct(it, '='));
    (is_call && is_discarded && !guard::asserts(statement) && !method.name.contains("assert"))
        .then(|| [field.clone(), method.clone()])
}

/// Whether `rest` follows the name of a field in a declaration, a literal or a pattern.
fn is_field_rest(rest: &[TokenTree]) -> bool {
    match rest {
        [] => true,
        [comma] => is_punct(comma, ','),
        [colon, next, ..] => is_punct(colon, ':') && !is_punct(next, ':'),
    }
}
