//! When the contracts of a function that returns an `async` block are checked.
//!
//! This generates one function for each receiver, type of future and kind of clause, and compares
//! what happens with the table in `docs/contracts.md`. `fixtures/returned_futures.rs` has the
//! functions that do not fit this matrix.

use std::collections::BTreeMap;

use testkit::Project;

/// How a function receives the `State` that its clause names.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Receiver {
    /// The function has no receiver, and takes `state: &State`.
    None,
    Shared,
    Exclusive,
    Owned,
    Counted,
}

impl Receiver {
    fn is_owned(self) -> bool {
        matches!(self, Self::Owned | Self::Counted)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Future {
    NamedLifetime,
    AnonymousLifetime,
    /// An alias whose lifetime is left out.
    HiddenLifetime,
    Static,
    /// An alias that is written like `HiddenLifetime`, but has no lifetime.
    StaticAlias,
    Opaque,
}

/// What the postcondition names. The block uses the state only for the first three.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Clause {
    Used,
    OldOfUsed,
    OldBorrowsUsed,
    Output,
    Unused,
    Message,
    OldOfUnused,
    OutputAndUnused,
    OutputAndOldOfUnused,
    OutputAndOldBorrowsUnused,
    /// The state, and another argument that the block uses.
    UsedAndUnused,
    /// An `old` value of the state, and one that borrows an argument that the block uses.
    OldsOfBoth,
    /// The future itself, and the state.
    FutureAndUnused,
}

/// What else the state has, which decides whether a future can hold it.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Extra {
    Nothing,
    /// A field that is neither `Send` nor `Sync`.
    Local,
    /// A lifetime that is shorter than `'static`.
    Borrowed,
}

#[derive(Clone, Copy, Debug)]
struct Cell {
    receiver: Receiver,
    future: Future,
    clause: Clause,
    extra: Extra,
}

const ERROR: &str = "does not compile";

impl Cell {
    fn all() -> Vec<Self> {
        let receivers = [
            Receiver::None,
            Receiver::Shared,
            Receiver::Exclusive,
            Receiver::Owned,
            Receiver::Counted,
        ];
        let futures = [
            Future::NamedLifetime,
            Future::AnonymousLifetime,
            Future::HiddenLifetime,
            Future::Static,
            Future::StaticAlias,
            Future::Opaque,
        ];
        let clauses = [
            Clause::Used,
            Clause::OldOfUsed,
            Clause::OldBorrowsUsed,
            Clause::Output,
            Clause::Unused,
            Clause::Message,
            Clause::OldOfUnused,
            Clause::OutputAndUnused,
            Clause::OutputAndOldOfUnused,
            Clause::OutputAndOldBorrowsUnused,
            Clause::UsedAndUnused,
            Clause::OldsOfBoth,
        ];
        // These compile whatever the state is, because the future need not hold it.
        let detached = [
            Clause::Unused,
            Clause::Message,
            Clause::OldOfUnused,
            Clause::OutputAndOldOfUnused,
            Clause::OldsOfBoth,
        ];
        let mut cells = Vec::new();
        for receiver in receivers {
            for future in futures {
                let cell = |clause, extra| Self {
                    receiver,
                    future,
                    clause,
                    extra,
                };
                cells.extend(clauses.map(|clause| cell(clause, Extra::Nothing)));
                cells.extend(detached.map(|clause| cell(clause, Extra::Local)));
                if future == Future::Static {
                    cells.extend(detached.map(|clause| cell(clause, Extra::Borrowed)));
                }
                if future == Future::StaticAlias && !receiver.is_owned() {
                    cells.push(cell(Clause::FutureAndUnused, Extra::Nothing));
                }
            }
        }
        cells
    }

    /// Returns the steps that should run, where `|` is the function's return.
    fn expected(self, edition: &str) -> &'static str {
        let is_owned = self.receiver.is_owned();
        let may_borrow = match self.future {
            Future::Static | Future::StaticAlias => false,
            Future::Opaque => edition == "2024",
            _ => true,
        };
        let compiles_inside = is_owned || may_borrow;
        let can_lend = !is_owned
            && self.extra == Extra::Nothing
            && matches!(
                self.future,
                Future::NamedLifetime | Future::AnonymousLifetime
            );
        match self.clause {
            Clause::Used | Clause::OutputAndUnused | Clause::UsedAndUnused if compiles_inside => {
                "pre | body post"
            }
            Clause::OldOfUsed | Clause::OldBorrowsUsed if compiles_inside => "pre | old body post",
            Clause::Output => "pre | body post",
            Clause::Message if can_lend => "pre | body post",
            Clause::Unused | Clause::Message | Clause::FutureAndUnused => "pre post | body",
            Clause::OldOfUnused => "pre old post | body",
            Clause::OutputAndOldOfUnused => "pre old | body post",
            Clause::OutputAndOldBorrowsUnused if is_owned => "pre | old body post",
            Clause::OutputAndOldBorrowsUnused if may_borrow => "pre old | body post",
            Clause::OldsOfBoth => "pre old | old body post",
            _ => ERROR,
        }
    }

    /// Returns one line, which defines the function and a `main` for it in the module `cell_N`.
    fn code(self, number: usize) -> String {
        // A future can have a lifetime only if there is a reference among the arguments.
        let (parameters, arguments) = match self.receiver {
            Receiver::None => ("state: &'a Self", "&state"),
            Receiver::Shared => ("&'a self", "&state"),
            Receiver::Exclusive => ("&'a mut self", "&mut state"),
            Receiver::Owned => ("self, _: &'a ()", "state, &()"),
            Receiver::Counted => ("self: Arc<Self>, _: &'a ()", "Arc::new(state), &()"),
        };
        let (generics, parameters) = match self.future {
            Future::NamedLifetime => ("<'a>", parameters.to_owned()),
            _ => ("", parameters.replace("'a ", "")),
        };
        let future = match self.future {
            Future::NamedLifetime => "BoxFuture<'a, usize>",
            Future::AnonymousLifetime => "Pin<Box<dyn Future<Output = usize> + Send + '_>>",
            Future::HiddenLifetime => "BoxFuture<usize>",
            Future::Static => "BoxFuture<'static, usize>",
            Future::StaticAlias => "StaticFuture<usize>",
            Future::Opaque => "impl Future<Output = usize>",
        };
        let (value, clause) = match self.clause {
            Clause::Used => ("STATE.name.len()", "post(STATE.name.len())"),
            Clause::OldOfUsed => ("STATE.name.len()", "post(old(take(STATE.name.len())))"),
            Clause::OldBorrowsUsed => (
                "STATE.name.len()",
                "post(old(take(&STATE.name).trim()).len())",
            ),
            Clause::Output => ("2", "|n| post(*n)"),
            Clause::Unused => ("2", "post(STATE.name.len())"),
            Clause::Message => ("2", "post(2), \"{}\", STATE.name"),
            Clause::OldOfUnused => ("2", "post(old(take(STATE.name.len())))"),
            Clause::OutputAndUnused => ("2", "|n| post(*n) && *n == STATE.name.len()"),
            Clause::OutputAndOldOfUnused => {
                ("2", "|n| post(*n) && *n == old(take(STATE.name.len()))")
            }
            Clause::OutputAndOldBorrowsUnused => (
                "2",
                "|n| post(*n) && *n == old(&take(&STATE.name)[..]).len()",
            ),
            Clause::UsedAndUnused => ("text.len()", "post(text.len()) && text == STATE.name"),
            Clause::FutureAndUnused => ("2", "|f| size_of_val(&**f) > 0 && post(STATE.name.len())"),
            Clause::OldsOfBoth => (
                "text.len()",
                "|n| post(*n) && old(take(&text).trim()).len() == old(take(STATE.name.len()))",
            ),
        };
        let (declared, extra) = match self.extra {
            Extra::Nothing => ("", "()"),
            Extra::Local => ("", "std::rc::Rc<()>"),
            Extra::Borrowed => ("<'s>", "&'s str"),
        };
        let mut block = format!("async move {{ at(\"body\"); {value} }}");
        if self.future != Future::Opaque {
            block = format!("Box::pin({block})");
        }
        let code = format!(
            "mod cell_{number} {{ use super::*; struct State{declared} {{ name: String, extra: {extra} }} impl{declared} State{declared} {{ \
                #[requires(t, at(\"pre\") && STATE.name == text)] #[ensures(t, {clause})] \
                fn f{generics}({parameters}, text: String) -> {future} {{ {block} }} \
            }} \
            pub fn main() {{ \
                let mut state = State {{ name: \"ab\".into(), extra: Default::default() }}; \
                run({number}, || State::f({arguments}, \"ab\".into())); \
            }} }}"
        );
        match self.receiver {
            Receiver::None => code.replace("STATE", "state"),
            _ => code.replace("STATE", "self"),
        }
    }
}

/// Writes a program that runs `cells`. Each cell's number is that of its line.
fn write(project: &Project, cells: &BTreeMap<usize, Cell>) {
    let mut lines = vec![String::new(); cells.keys().max().copied().unwrap_or_default()];
    let mut statements = Vec::new();
    for (&number, cell) in cells {
        lines[number - 1] = cell.code(number);
        statements.push(format!("cell_{number}::main();"));
    }
    lines.push(format!("fn main() {{ {} }}", statements.concat()));
    lines.push(include_str!("fixtures/future_steps.rs").to_owned());
    project.file("src/main.rs", lines.join("\n"));
}

/// Returns the steps of each of `cells` that compiles.
fn observe(project: &Project, mut cells: BTreeMap<usize, Cell>) -> BTreeMap<usize, String> {
    write(project, &cells);
    let check = project.cargo("check --message-format short").tags("t");
    for line in check.fails().stderr.lines() {
        if let Some(error) = line.strip_prefix("src/main.rs:")
            && error.contains(": error")
        {
            cells.remove(&error.split(':').next().unwrap().parse().unwrap());
        }
    }
    write(project, &cells);
    let steps = |line: &str| {
        let (number, steps) = line.split_once(' ').unwrap();
        (number.parse().unwrap(), steps.to_owned())
    };
    let output = project.cargo("run").tags("t").ok();
    output.stdout.lines().map(steps).collect()
}

#[test]
fn each_clause_is_checked_when_the_manual_says() {
    let project = Project::new("future_matrix", "tags = ['t']");
    project.manifest("[lints.rust]\nwarnings = 'allow'");
    let mut cells: BTreeMap<_, _> = (1..).zip(Cell::all()).collect();
    let mut wrong = Vec::new();
    for edition in ["2024", "2021"] {
        project.edit("Cargo.toml", "2024", edition);
        let observed = observe(&project, cells.clone());
        for (number, cell) in &cells {
            let steps = observed.get(number).map_or(ERROR, String::as_str);
            let expected = cell.expected(edition);
            if steps != expected {
                wrong.push(format!("{edition} {cell:?}: `{steps}`, not `{expected}`"));
            }
        }
        // The edition changes only what `impl Future` may borrow.
        cells.retain(|_, cell| cell.future == Future::Opaque);
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_future_takes_only_the_fields_and_the_message_that_it_needs() {
    let project = Project::new("future_fields", "tags = ['t']");
    let source = r#"
        struct Local { limit: usize, shared: std::rc::Rc<usize> }
        impl Local {
            #[ensures(t, |n| *n < self.limit && at("output"))]
            #[ensures(t, self.limit > 0 && at("same"))]
            #[ensures(t, self.limit > *self.shared && at("other"))]
            fn consume(self) -> StaticFuture<usize> { Box::pin(async move { at("body"); 2 }) }

            #[ensures(t, !at("local"), "local {}", self.shared)]
            fn fail(&self) -> BoxFuture<'_, usize> { Box::pin(async move { at("body"); 2 }) }
        }
        #[ensures(t, !at("lent"), "lent {name}")]
        fn fail(name: &str) -> BoxFuture<'_, usize> { Box::pin(async move { at("body"); 2 }) }
        fn main() {
            let local = || Local { limit: 3, shared: 1.into() };
            run(1, || local().consume());
            let local = local();
            run(2, || local.fail());
            run(3, || fail("ab"));
        }"#;
    project.file(
        "src/main.rs",
        include_str!("fixtures/future_steps.rs").to_owned() + source,
    );
    let output = project.cargo("run").tags("t=warn").ok();
    assert_eq!(
        output.stdout,
        "1 same other | body output\n2 local | body\n3 | body lent\n"
    );
    output.stderr_has("local 1").stderr_has("lent ab");
}

#[test]
fn a_clause_adds_no_field_that_the_future_cannot_hold() {
    let project = Project::new("future_other_fields", "tags = ['t']");
    let source = r#"
        struct Request<'a> { limit: &'a std::cell::Cell<usize>, data: Vec<usize> }
        impl Request<'_> {
            #[ensures(t, |n| post(*n) && *n < old(take(self.limit.get()) + 1))]
            fn owned(self) -> StaticFuture<usize> { Box::pin(async move { at("body"); self.data[0] }) }
        }
        fn main() {
            let limit = 2.into();
            let request = Request { limit: &limit, data: vec![2] };
            run(1, || request.owned());
        }"#;
    project.file(
        "src/main.rs",
        include_str!("fixtures/future_steps.rs").to_owned() + source,
    );
    assert_eq!(
        project.cargo("run").tags("t").ok().stdout,
        "1 old | body post\n"
    );
}
