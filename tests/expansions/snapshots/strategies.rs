// One function for each strategy in `macros/src/contract/strategy.rs` and `delegate.rs`.

macro_rules! leave {
    () => {
        return 0
    };
}

pub mod strategies {
    use tagassert::ensures;

    #[ensures(on, true)]
    pub fn in_place(n: Option<u8>) -> Option<u8> {
        if n? == 0 {
            return None;
        }
        n
    }

    #[ensures(on, true)]
    pub fn enclosed(name: String, n: u8) -> usize {
        if n == 0 {
            leave!();
        }
        name.len()
    }

    #[ensures(on, true)]
    #[track_caller]
    pub fn type_check_copy() -> bool {
        cfg!(true)
    }

    #[ensures(on, true)]
    pub const fn drop_guard() -> bool {
        cfg!(true)
    }

    #[ensures(on, true)]
    pub const fn delegated(n: u8) -> u8 {
        if n == 0 {
            leave!();
        }
        n - 1
    }
}
