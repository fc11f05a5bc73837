//! Finds the checks that would fail on correct code if they ran without `debug_assertions`.
//!
//! The compiler rejects a check that uses a name that only exists under `debug_assertions`. It
//! cannot detect state that exists in every build, but that only debug builds maintain:
//!
//! ```text
//! fn lend(&mut self) { if cfg!(debug_assertions) { self.lent += 1 } }    // a root: `lent`
//! fn is_lent(&self) -> bool { self.lent > 0 }                            // depends on `lent`
//! debug_assert!(pool.is_lent());                                         // is skipped
//! ```
//!
//! A *root* is a field or a static that debug-only code modifies, or a definition that differs
//! between the builds. Names are matched without knowing their types. So a check is skipped if a
//! name in it *may* refer to something that depends on a root. A function or a variable, however,
//! counts as dependent only if a name in it *must* do so. Otherwise, one dependent `size` would
//! make the whole package dependent. A standard method's name, such as `len`, refers to the
//! package's own method only if [`super::receivers`] finds that the receiver may have that type.
//!
//! `cli/tests/fixtures/dependent.rs` has an example of each case, and `cli/tests/migrate_safely.rs`
//! migrates it.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Delimiter, Ident, TokenTree};
use tagassert_core::syntax::tokens::{self, is_any_word, is_punct, is_word};

use super::definitions::{Definition, Definitions};
use super::guard::{self, EarlyReturn};
use super::mention::{self, Kind, Mention};
use super::survey::Survey;
use crate::source::cause::{Cause, Remedy};
use crate::source::clause;
use crate::source::mapping::Mappings;
use crate::source::place::Place;
use crate::source::read::Source;
use crate::source::walk::{self, Clause, Context};
use crate::source::writes::{self, Writes};

#[derive(Default)]
pub(crate) struct DebugState {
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
    /// The field and the method of each `FIELD.METHOD(...);` among those statements.
    debug_calls: Vec<[Mention; 2]>,
    /// For each `if` or macro call that modifies something: the names that may decide whether it
    /// runs, and what it modifies.
    switched: Vec<(Vec<Mention>, Vec<Mention>)>,
}

impl DebugState {
    pub(crate) fn of(sources: &[Source], survey: &Survey, mappings: &Mappings<'_>) -> Self {
        let mut this = Self::default();
        for source in sources {
            walk::clauses(&source.trees, &survey.context(source), &mut |clause| {
                this.record(clause, mappings);
            });
        }
        this.add_switched_writes();
        this.add_indirect_writes();
        for write in std::mem::take(&mut this.writes) {
            // No other build can read a field that is declared under `debug_assertions`.
            let is_debug_only = this.declared.iter().any(|declared| {
                declared.is_like(&write) && declared.place.file == write.place.file
            });
            if !is_debug_only {
                this.add_root(&write, modified_cause(&write.name, &write.place));
            }
        }
        this.propagate_causes();
        this
    }

    /// Returns the reason why the check `trees` may give a different result without
    /// `debug_assertions`.
    pub(crate) fn cause(&self, trees: &[TokenTree], context: &Context) -> Option<Cause> {
        mention::deep(trees, context)
            .into_iter()
            .find_map(|mention| {
                let possible = || self.definitions.possible_cause(&mention);
                let mut cause = self.definite_cause(&mention, context).or_else(possible)?;
                cause.through = Some(mention.name);
                Some(cause)
            })
    }

    /// Returns the reason why `trees` need their `#[cfg]`. The compiler would report this too, but
    /// only with the features that are verified. In other builds, removing the `#[cfg]` could
    /// expose code that does not compile.
    pub(crate) fn why_cfg_is_needed(
        &self,
        trees: &[TokenTree],
        context: &Context,
    ) -> Option<Cause> {
        mention::deep(trees, context)
            .into_iter()
            .find_map(|mention| {
                let defined = self.definitions.named(&mention);
                let is_same = |other: &&Mention| {
                    other.is_like(&mention)
                        && (mention.kind == Kind::Field || other.place.file == mention.place.file)
                };
                let place = match defined.clone().next() {
                    Some(first) if defined.clone().all(|definition| definition.is_guarded) => {
                        &first.place
                    }
                    _ => &self.declared.iter().find(is_same)?.place,
                };
                let problem = format!("`{}` exists only under `debug_assertions`", mention.name);
                Some(
                    Cause::new(problem)
                        .at(place.clone())
                        .with(Remedy::ChangeCfg),
                )
            })
    }

    /// Returns the variables that `clause` makes dependent on `debug_assertions`, each with its
    /// cause.
    pub(crate) fn variables(&self, clause: &Clause<'_>) -> Vec<(String, Cause)> {
        let Clause { trees, context, .. } = clause;
        if !context.takes_statements || clause::function(trees).is_some() {
            return Vec::new();
        }
        if clause.cfg.is_some() {
            let with_cause = |variable: &Ident| {
                let name = variable.to_string();
                (
                    name.clone(),
                    modified_cause(&name, &context.place(variable.span())),
                )
            };
            return Writes::by(trees).variables.iter().map(with_cause).collect();
        }
        let code = clause::without_attributes(trees);
        let heading = match code {
            [first, ..] if is_word(first, "let") => code,
            [first, .., _] if is_any_word(first, &["for", "if", "while"]) => {
                &code[..code.len() - 1]
            }
            _ => return Vec::new(),
        };
        let pattern = writes::pattern(heading);
        // A pattern can bind a field that is a root, as in `let Pool { lent, .. } = pool;`.
        let field = pattern
            .iter()
            .filter_map(|tree| tokens::group(tree, Delimiter::Brace))
            .flat_map(|fields| clause::words(&tokens::trees(fields.stream())))
            .find_map(|name| self.fields.get(&name).cloned());
        let value = mention::deep(&heading[pattern.len()..], context);
        let root = field.or_else(|| {
            value
                .iter()
                .find_map(|mention| self.definite_cause(mention, context))
        });
        writes::declared(pattern)
            .iter()
            .filter_map(|name| Some((name.to_string(), root.clone()?)))
            .collect()
    }

    /// Whether `trees` assert something, or call functions that assert and that modify no field.
    pub(crate) fn only_checks(&self, trees: &[TokenTree], context: &Context) -> bool {
        guard::asserts(trees) || self.definitions.only_check(&mention::deep(trees, context))
    }

    fn record(&mut self, clause: &mut Clause<'_>, mappings: &Mappings<'_>) {
        self.definitions.receivers.add_types(clause);
        let mut cfg = clause.cfg;
        if let Some(mut definition) = Definition::read(clause) {
            self.definitions.receivers.add_scope(clause);
            cfg.take_if(|cfg| cfg.is_attribute);
            if clause.context.is_for_release {
                definition.cause = Some(differs_cause(&definition.name, &definition.place));
            }
            // The calls of a mapped macro are checks, whatever its definition does.
            let is_mapped = mappings.get(&definition.name).is_some();
            clause.context.scope_index = (!is_mapped).then(|| self.definitions.add(definition));
            // Such a function gives its callers the same result whether or not its checks run.
            clause.context.is_in_check = EarlyReturn::of(clause.trees).is_some();
        }
        if let Some(cfg) = cfg {
            self.record_guarded(clause, cfg.is_attribute);
        }
        let Clause { trees, context, .. } = clause;
        let mut mentions = mention::shallow(trees, context);
        if context.guard.is_some() && context.takes_statements {
            self.debug_calls.extend(discarded_call(trees, &mentions));
            self.debug_mentions.extend(mentions.iter().cloned());
        }
        let is_macro = mentions
            .first()
            .is_some_and(|first| first.kind == Kind::Macro);
        if context.takes_statements && (is_macro || clause::starts_with(trees, "if")) {
            let writes = persistent_writes(&Writes::by(trees), &context.place(trees[0].span()));
            if !writes.is_empty() {
                self.switched.push((mentions.clone(), writes));
            }
        }
        if let Some(at) = context.scope_index
            && !context.is_in_check
        {
            self.definitions.all[at].mentions.append(&mut mentions);
        }
        if let [name, bang, ..] = trees
            && is_punct(bang, '!')
            && mappings.get(&name.to_string()).is_some()
        {
            context.is_in_check = true;
        }
    }

    fn record_guarded(
        &mut self,
        Clause { trees, context, .. }: &mut Clause<'_>,
        is_attribute: bool,
    ) {
        const TYPES: [&str; 6] = ["mod", "struct", "enum", "union", "type", "trait"];
        let code = clause::without_attributes(trees);
        let (names, kind) = match code {
            [keyword, name, ..] if is_any_word(keyword, &TYPES) => (name, Kind::Item(None)),
            [keyword, .., last, _] if is_word(keyword, "use") => (last, Kind::Item(None)),
            [field @ TokenTree::Ident(_), rest @ ..] if is_field_rest(rest) => (field, Kind::Field),
            _ => return self.record_guarded_code(code, context),
        };
        // A name under `#[cfg(debug_assertions)]` is not a root. Unless it has a counterpart for
        // the other builds, the compiler rejects any use of it there.
        let is_root = context.is_for_release || !is_attribute;
        for name in tokens::identifiers(std::slice::from_ref(names)) {
            let mention = Mention::new(&name, kind.clone(), context.place(name.span()));
            if is_root {
                self.add_root(&mention, differs_cause(&mention.name, &mention.place));
            }
            self.declared.push(mention);
        }
        // A field's initial value affects the code that reads the field, but not the enclosing
        // function.
        context.is_in_check |= kind == Kind::Field;
    }

    /// Records a statement, an expression or a constant that has its own `#[cfg]` or `cfg!`.
    fn record_guarded_code(&mut self, code: &[TokenTree], context: &mut Context) {
        let Some(at) = context.scope_index else {
            return;
        };
        let Some(guard) = &context.guard else {
            return;
        };
        let definition = &mut self.definitions.all[at];
        let writes = Writes::by(code);
        // Such a statement does not affect the function's result, except that it may fail with `?`.
        let preserves_result = context.takes_statements
            && !context.is_for_release
            && guard::is_statement(code)
            && !tokens::has_word(code, "else")
            && !tokens::mentions(code, "return")
            && writes.variables.iter().all(writes::is_capitalised);
        if !preserves_result && !context.is_in_check {
            let cause = differs_cause(&definition.name, guard);
            definition.cause.get_or_insert(cause);
        }
        // After `if !cfg!(debug_assertions) { return; }`, the rest of the function is debug-only.
        if context.is_for_release && tokens::mentions(code, "return") {
            self.writes
                .extend(persistent_writes(&definition.writes, guard));
        }
        if context.takes_statements {
            self.writes.extend(persistent_writes(&writes, guard));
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

    /// Adds the writes that depend on `debug_assertions` through a name: those in
    /// `if CHECKS { ... }`, in `debug_only!(...)`, or in a function that has a `cfg` counterpart
    /// for the other builds.
    fn add_switched_writes(&mut self) {
        let context = Context::default();
        for (switches, mut writes) in std::mem::take(&mut self.switched) {
            if switches
                .iter()
                .any(|switch| self.definite_cause(switch, &context).is_some())
            {
                self.writes.append(&mut writes);
            }
        }
        let guarded = self
            .definitions
            .all
            .iter()
            .filter(|definition| definition.is_guarded);
        for counterpart in guarded
            .clone()
            .filter(|definition| definition.cause.is_some())
        {
            for definition in guarded
                .clone()
                .filter(|other| other.name == counterpart.name)
            {
                self.writes
                    .extend(persistent_writes(&definition.writes, &definition.place));
            }
        }
    }

    /// Adds the writes that debug-only code makes through its calls.
    fn add_indirect_writes(&mut self) {
        // A call whose result is discarded, such as `self.lent.toggle(slot);`, must have a side
        // effect, even if the method is defined in another crate.
        for [field, method] in &self.debug_calls {
            if !self.definitions.only_inspects(method) {
                self.writes.push(field.clone());
            }
        }
        // A function's writes count if debug-only code calls it on `self`, or if no other code
        // calls anything by its name.
        let mut callers: BTreeMap<&str, usize> = BTreeMap::new();
        let always = self
            .definitions
            .all
            .iter()
            .filter(|definition| !definition.is_guarded);
        for mention in always.flat_map(|definition| &definition.mentions) {
            *callers.entry(&mention.name).or_default() += 1;
        }
        let mut seen = BTreeSet::new();
        let mut pending = Vec::from_iter(&self.debug_mentions);
        while let Some(mention) = pending.pop() {
            let is_own = matches!(mention.kind, Kind::Method(Some(_)));
            if !is_own && callers.get(&*mention.name).is_some_and(|&count| count > 0) {
                continue;
            }
            for callee in self.definitions.named(mention) {
                if !seen.insert(&callee.place) {
                    continue;
                }
                self.writes
                    .extend(persistent_writes(&callee.writes, &callee.place));
                if callee.is_guarded {
                    continue;
                }
                for next in &callee.mentions {
                    callers.entry(&next.name).and_modify(|count| *count -= 1);
                    pending.push(next);
                }
            }
        }
    }

    /// Gives each definition the cause of any root, or other dependent definition, that it
    /// mentions.
    fn propagate_causes(&mut self) {
        let context = Context::default();
        let mut has_grown = true;
        while has_grown {
            has_grown = false;
            for at in 0..self.definitions.all.len() {
                let definition = &self.definitions.all[at];
                if definition.cause.is_none() && !definition.is_guarded {
                    let cause = definition
                        .mentions
                        .iter()
                        .find_map(|mention| self.definite_cause(mention, &context));
                    has_grown |= cause.is_some();
                    self.definitions.all[at].cause = cause;
                }
            }
        }
    }

    /// Returns a cause only if `mention` depends on a root whichever definition it refers to.
    fn definite_cause(&self, mention: &Mention, context: &Context) -> Option<Cause> {
        let Mention {
            name, kind, place, ..
        } = mention;
        let known = match kind {
            Kind::Field => self.fields.get(name),
            Kind::Item(None) if name == "debug_assertions" => {
                return Some(differs_cause("cfg!", place));
            }
            Kind::Item(None) => context.debug_variables.get(name).or(self.items.get(name)),
            Kind::Variable => context.debug_variables.get(name),
            _ => None,
        };
        known
            .cloned()
            .or_else(|| self.definitions.common_cause(mention))
    }
}

/// Returns the fields and statics in `writes`, which outlive the function that modifies them.
/// `near` is any place in the same file.
fn persistent_writes(writes: &Writes, near: &Place) -> Vec<Mention> {
    let fields = writes.fields.iter().map(|name| (name, Kind::Field));
    let statics = writes
        .variables
        .iter()
        .filter(|name| writes::is_capitalised(name))
        .map(|name| (name, Kind::Item(None)));
    fields
        .chain(statics)
        .map(|(name, kind)| Mention::new(name, kind, near.with(name.span())))
        .collect()
}

fn modified_cause(name: &str, place: &Place) -> Cause {
    let cause = Cause::new(format!("`{name}` is changed under `debug_assertions`"));
    cause.at(place.clone()).with(Remedy::ChangeCfgOrAllow)
}

fn differs_cause(name: &str, place: &Place) -> Cause {
    let cause = Cause::new(format!("`{name}` differs without `debug_assertions`"));
    cause.at(place.clone()).with(Remedy::ChangeCfgOrAllow)
}

/// Returns the field and the method, if `statement` ends in `.FIELD.METHOD(...);` and asserts
/// nothing.
fn discarded_call(statement: &[TokenTree], mentions: &[Mention]) -> Option<[Mention; 2]> {
    let [.., TokenTree::Group(_), end] = statement else {
        return None;
    };
    let [.., field, method] = mentions else {
        return None;
    };
    let is_call = field.kind == Kind::Field && matches!(method.kind, Kind::Method(_));
    let is_discarded = is_punct(end, ';') && !statement.iter().any(|tree| is_punct(tree, '='));
    let asserts = guard::asserts(statement) || method.name.contains("assert");
    (is_call && is_discarded && !asserts).then(|| [field.clone(), method.clone()])
}

/// Whether `rest` follows the name of a field in a declaration, a literal or a pattern.
fn is_field_rest(rest: &[TokenTree]) -> bool {
    match rest {
        [] => true,
        [comma] => is_punct(comma, ','),
        [colon, next, ..] => is_punct(colon, ':') && !is_punct(next, ':'),
    }
}
