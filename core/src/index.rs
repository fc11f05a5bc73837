//! Distinct names, numbered in the order of their arrival.

use std::collections::HashMap;

/// The only map or set in the packages that users build, since each kind of one is compiled anew.
#[derive(Debug, Default)]
pub struct Index {
    names: Vec<String>,
    numbers: HashMap<String, usize>,
}

impl Index {
    /// The number of `name`, which gets the next one if it is new.
    pub fn number(&mut self, name: &str) -> usize {
        if let Some(number) = self.get(name) {
            return number;
        }
        let number = self.names.len();
        self.names.push(name.to_owned());
        self.numbers.insert(name.to_owned(), number);
        number
    }

    /// Adds `name`. Returns whether it is new.
    pub fn insert(&mut self, name: &str) -> bool {
        self.names.len() == self.number(name)
    }

    /// The number of `name`, if it is here.
    pub fn get(&self, name: &str) -> Option<usize> {
        self.numbers.get(name).copied()
    }

    /// Whether `name` is here.
    pub fn contains(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    /// Each name, at its number.
    pub fn names(&self) -> &[String] {
        &self.names
    }
}
