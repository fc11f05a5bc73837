// The start of a program that runs each generated case with `assert!` and with our macro, and
// compares what happened. It is valid in every edition.
#![allow(warnings)]

#[macro_use]
extern crate tagassert;

use std::cmp::Ordering;
use std::ops::Deref;
use std::sync::Mutex;

static EVENTS: Mutex<Vec<String>> = Mutex::new(Vec::new());

fn log<S: ToString>(event: S) {
    EVENTS.lock().unwrap().push(event.to_string());
}

fn events(case: fn()) -> Vec<String> {
    unsafe {
        depth = 1;
        hook = first;
    }
    let _ = std::panic::catch_unwind(case);
    std::mem::take(&mut *EVENTS.lock().unwrap())
}

fn main() {
    let warns = env!("ASSERT_TAGS").contains("warn");
    std::panic::set_hook(Box::new(|_| log("failed")));
    if warns {
        tagassert::set_handler(|_| log("failed"));
    }
    let mut held = 0;
    let mut failed = 0;
    for &(text, theirs, ours) in CASES {
        let mut expected = events(theirs);
        let mut found = events(ours);
        if expected.iter().any(|event| event == "failed") {
            failed += 1;
            if warns {
                let went_on = found.iter().position(|event| event == "went on").expect(text);
                found.remove(went_on);
            } else if text.contains("smart.number") && include_str!("cases.rs").contains("awaits") {
                // In a future, a field is read again after the failure.
                expected.retain(|event| event != "deref");
                found.retain(|event| event != "deref");
            }
        } else {
            held += 1;
        }
        if expected != found {
            eprintln!("{}\nassert!: {:?}\n   ours: {:?}", text, expected, found);
            std::process::exit(1);
        }
    }
    print!("{} {}", held, failed);
}

macro_rules! same {
    ($value:expr) => { $value };
}

fn ev(n: u32) -> u32 {
    log(format!("ev {}", n));
    n
}

fn generic<A, B>(a: A) -> A {
    a
}

#[derive(Clone, Debug, Default)]
struct T(u32);

const CONSTANT: T = T(1);

fn t(n: u32) -> T {
    log(format!("new {}", n));
    T(n)
}

impl T {
    fn get(&self) -> u32 { ev(self.0) }
    fn itself(&self) -> &T { self }
    fn is_even(&self) -> bool { self.0 % 2 == 0 }
}

impl Drop for T {
    fn drop(&mut self) { log(format!("drop {}", self.0)) }
}

impl PartialEq for T {
    fn eq(&self, other: &T) -> bool { log("eq"); self.0 == other.0 }
    fn ne(&self, other: &T) -> bool { log("ne"); self.0 != other.0 }
}

impl PartialOrd for T {
    fn partial_cmp(&self, other: &T) -> Option<Ordering> { log("cmp"); self.0.partial_cmp(&other.0) }
    fn lt(&self, other: &T) -> bool { log("lt"); self.0 < other.0 }
    fn ge(&self, other: &T) -> bool { log("ge"); self.0 >= other.0 }
}

struct Guard<V>(V);

fn guard(n: u32) -> Guard<u32> { Guard(ev(n)) }
fn guard_t(n: u32) -> Guard<T> { Guard(t(n)) }

impl<V> Deref for Guard<V> {
    type Target = V;
    fn deref(&self) -> &V { log("deref"); &self.0 }
}

impl<V> Drop for Guard<V> {
    fn drop(&mut self) { log("unlock") }
}

struct Fields { number: u32, t: T }
struct Smart(Fields);

impl Deref for Smart {
    type Target = Fields;
    fn deref(&self) -> &Fields { log("deref"); &self.0 }
}

struct Watched(Mutex<u32>);

impl Watched {
    fn new() -> Self { Watched(Mutex::new(1)) }
    fn try_lock(&self) -> Option<std::sync::MutexGuard<u32>> {
        let guard = self.0.try_lock().ok();
        log(guard.is_some());
        guard
    }
}

impl Drop for Watched {
    fn drop(&mut self) { log(format!("poisoned: {}", self.0.is_poisoned())) }
}

/// Equal only to itself, so a copy gives another verdict.
#[derive(Clone, Copy)]
struct Address(u8);

impl PartialEq for Address {
    fn eq(&self, other: &Address) -> bool { std::ptr::eq(self, other) }
}

struct Counter(u32);

impl Counter {
    fn bump(&mut self) -> u32 { self.0 += 1; self.0 }
}

static mut depth: u32 = 1;

unsafe fn bump(pointer: *mut u32) -> u32 { *pointer += 1; *pointer }
unsafe fn bump_depth() -> u32 { depth += 1; depth }

type Function = for<'a> fn(&'a [u8]) -> &'a u8;

static mut hook: Function = first;

fn first(bytes: &[u8]) -> &u8 { &bytes[0] }
fn last(bytes: &[u8]) -> &u8 { &bytes[bytes.len() - 1] }
unsafe fn swap_hook() -> Function { hook = last; last }

trait Object { fn key(&self) -> u32; }

impl Object for T {
    fn key(&self) -> u32 { self.0 }
}

impl PartialEq for dyn Object {
    fn eq(&self, other: &dyn Object) -> bool { self.key() == other.key() }
}

fn object(n: u32) -> Box<dyn Object> { Box::new(t(n)) }

