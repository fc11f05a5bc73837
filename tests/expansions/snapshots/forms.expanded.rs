pub mod macros {
    pub fn disabled() {
        {};
    }
    pub fn assert(items: &[u8], slot: usize) {
        {
            {
                if false {
                    in_const_code::write_tag_const_assert()
                }
                let _check = PANIC;
                if !(match (items.len()) {
                    ref _left => watch(&_check, _left, ::core::cmp::PartialOrd::gt, false, (0, 0, 0, 0)),
                } > (slot))
                {
                    fail(_check, "on \nitems.len() > slot", ());
                }
            }
        };
    }
    pub fn assert_on_two_names(low: u8, high: u8) {
        {
            {
                if false {
                    in_const_code::write_tag_const_assert()
                }
                let _check = PANIC;
                if !(low < high
                    || match low {
                        ref _left => match high {
                            ref _right => record(&_check, _left, _right, false, 0, 0, 0),
                        },
                    } && loop {})
                {
                    fail(_check, "on \nlow < high", format_args!("the range is empty"));
                }
            };
        };
    }
    pub fn assert_eq(n: u8) {
        {
            {
                if false {
                    in_const_code::write_tag_const_assert()
                }
                let _check = PANIC;
                if !(match (&(n), &(1)) {
                    (_left, _right) => *_left == *_right || record(&_check, _left, _right, true, 0, 0, 0),
                }) {
                    fail(_check, "on \nn == 1", ());
                }
            };
        };
    }
    pub fn assert_ne(n: u8) {
        {
            {
                if false {
                    in_const_code::write_tag_const_assert()
                }
                let _check = PANIC;
                if !(match (&(n), &(0)) {
                    (_left, _right) => *_left != *_right || record(&_check, _left, _right, false, 0, 0, 0),
                }) {
                    fail(_check, "on \nn != 0", ());
                }
            };
        };
    }
    pub fn assert_matches(n: Option<u8>) {
        {
            {
                if false {
                    in_const_code::write_tag_const_assert()
                }
                let _check = PANIC;
                if !(match false {
                    mut _verdict => match (n) {
                        Some(1)
                            if {
                                _verdict = _verdict || true;
                                false
                            } =>
                        {
                            loop {}
                        }
                        ref _left => _verdict || record(&_check, _left, &Verbatim("Some(1)"), false, 0, 0, 0),
                    },
                }) {
                    fail(_check, "on \nn matches Some(1)", ());
                }
            };
        };
    }
    pub const fn const_assert(n: u8) {
        {
            if !(n > 0) {
                {
                    ::core::panicking::panic_display(&"assertion failed [on]: n > 0");
                }
            };
        };
    }
    pub fn verify(is_saved: bool) -> bool {
        {
            let _verdict = {
                if false {
                    in_const_code::write_tag_const_assert()
                }
                if !(is_saved) {
                    fail(PANIC, "on \nis_saved", ());
                    false
                } else {
                    true
                }
            };
            _verdict
        }
    }
    pub fn fail() {
        {
            {
                if false {
                    in_const_code::write_tag_const_assert()
                }
                if !(false) {
                    fail(PANIC, "on \tunexpected path taken\n", ());
                }
            }
        };
    }
    /// Only `cargo tagassert cover` gives this one any code.
    pub fn sometimes() {
        {};
    }
    pub fn asserting(log: &mut Vec<u8>) {
        {
            let (): () = { log.push(1) };
        };
    }
    pub fn enabled() -> bool {
        true
    }
}
pub mod attributes {
    #[allow(unused_variables, unused_mut, unfulfilled_lint_expectations)]
    #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
    pub fn assertion(items: &[u8]) {}
    pub struct Only;
    pub fn scope() -> bool {
        true
    }
    pub fn requires(is_open: bool) {
        {
            {
                if false {
                    in_const_code::write_tag_const_assert()
                }
                if !(is_open) {
                    fail(PANIC, "on \tprecondition failed\nis_open", ());
                }
            }
        }
        '_body: {}
    }
    pub fn ensures(flag: &mut bool) -> bool {
        let _output = Output::<bool>::TYPE;
        let _saved_0 = Some(((*flag),));
        let _result = _output.of('_body: {
            if false {
                break '_body _output.value();
            }
            '_statements: { std::mem::take(flag) }
        });
        if let Some((_old_0,)) = _saved_0 {
            let was_set = ::core::convert::identity(&_result);
            {
                if false {
                    in_const_code::write_tag_const_assert()
                }
                let _check = PANIC;
                if !(match (*was_set) {
                    ref _left => watch(&_check, _left, ::core::cmp::PartialEq::eq, true, (0, 0, 0, 0)),
                } == (_old_0))
                {
                    fail(
                        _check,
                        "on \tpostcondition failed\n|was_set| *was_set == old(*flag)",
                        (),
                    );
                }
            }
        }
        _result
    }
    pub struct Invariant(bool);
    impl Invariant {
        pub fn method(&mut self) {
            let _output = Output::<()>::TYPE;
            {
                {
                    if false {
                        in_const_code::write_tag_const_assert()
                    }
                    if !(self.0) {
                        fail(
                            Pending::new(UnlessPanicking(
                                Panic,
                                Warn({
                                    static __TAGASSERT_FAILURES: Count = Count::new();
                                    &__TAGASSERT_FAILURES
                                }),
                            )),
                            "on \tinvariant failed on entry to method\nself.0",
                            (),
                        );
                    }
                }
            }
            let _saved_1 = Some(());
            let _result = _output.of('_body: {
                if false {
                    break '_body _output.value();
                }
                '_statements: {}
            });
            if let Some(()) = _saved_1 {
                {
                    if false {
                        in_const_code::write_tag_const_assert()
                    }
                    if !(self.0) {
                        fail(
                            Pending::new(UnlessPanicking(
                                Panic,
                                Warn({
                                    static __TAGASSERT_FAILURES: Count = Count::new();
                                    &__TAGASSERT_FAILURES
                                }),
                            )),
                            "on \tinvariant failed on exit from method\nself.0",
                            (),
                        );
                    }
                }
            }
            _result
        }
    }
}
