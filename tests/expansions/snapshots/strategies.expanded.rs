pub mod strategies {
    use tagassert::ensures;

    pub fn in_place(n: Option<u8>) -> Option<u8> {
        let _output = Output::<Option<u8>>::TYPE;
        let _saved_0 = Some(());
        let _result = _output.of('_body: {
            if false {
                break '_body _output.value();
            }
            '_statements: {
                if (match Branch::branch(n) {
                    ::core::result::Result::Ok(_value) => _value,
                    ::core::result::Result::Err(_value) => break '_body _output.run(|| match _value? {}),
                }) == 0
                {
                    break '_body None;
                }
                n
            }
        });
        if let Some(()) = _saved_0 {
            {
                if false {
                    in_const_code::write_tag_const_assert()
                }
                if !(true) {
                    fail(PANIC, "on \tpostcondition failed\ntrue", ());
                }
            }
        }
        _result
    }
    pub fn enclosed(name: String, n: u8) -> usize {
        let _output = Output::<usize>::TYPE;
        let _saved_0 = Some(());
        let _result = _output.run(|| {
            if false {
                let _ = &name;
                return _output.value();
            }
            _output.of('_body: {
                if false {
                    break '_body _output.value();
                }
                '_statements: {
                    if n == 0 {
                        return 0;
                    }
                    name.len()
                }
            })
        });
        if let Some(()) = _saved_0 {
            {
                if false {
                    in_const_code::write_tag_const_assert()
                }
                if !(true) {
                    fail(PANIC, "on \tpostcondition failed\ntrue", ());
                }
            }
        }
        _result
    }
    #[track_caller]
    pub fn type_check_copy() -> bool {
        let _output = Output::<bool>::TYPE;
        let _saved_0 = Some(());
        let _result = _output.of('_body: {
            if false {
                break '_body _output.value();
            }
            '_statements: {
                #[allow(warnings)]
                if false {
                    struct the_contract_of_type_check_copy_cannot_see_a_return_in_a_macro_so_write_it_out;
                    let _output =
                        Output::<the_contract_of_type_check_copy_cannot_see_a_return_in_a_macro_so_write_it_out>::TYPE;
                    let _ = _output.run(|| {
                        if false {
                            return _output.value();
                        }
                        {
                            let _output = Output::<bool>::TYPE;
                            let _ = _output.of('_body: {
                                if false {
                                    break '_body _output.value();
                                }
                                '_statements: { true }
                            });
                            the_contract_of_type_check_copy_cannot_see_a_return_in_a_macro_so_write_it_out
                        }
                    });
                    loop {}
                }
                true
            }
        });
        if let Some(()) = _saved_0 {
            {
                if false {
                    in_const_code::write_tag_const_assert()
                }
                if !(true) {
                    fail(PANIC, "on \tpostcondition failed\ntrue", ());
                }
            }
        }
        _result
    }
    #[allow(unreachable_code)]
    pub const fn drop_guard() -> bool {
        let _output = Output::<bool>::TYPE;
        let _saved_0 = Some(());
        struct the_contract_of_drop_guard_cannot_see_a_return_in_a_macro_so_write_it_out;
        impl ::core::ops::Drop for the_contract_of_drop_guard_cannot_see_a_return_in_a_macro_so_write_it_out {
            fn drop(&mut self) {}
        }
        let _drop_guard = the_contract_of_drop_guard_cannot_see_a_return_in_a_macro_so_write_it_out;
        let _result = Held::new(_output.of('_body: { '_statements: { true } }));
        ::core::mem::forget(_drop_guard);
        if let Some(()) = _saved_0 {
            if !(true) {
                {
                    ::core::panicking::panic_display(&"postcondition failed [on]: true");
                }
            }
        }
        Held::release(_result)
    }
    pub const fn delegated(n: u8) -> u8 {
        let _output = Output::<u8>::TYPE;
        let _saved_0 = Some(());
        let _result = Held::new({
            #[inline]
            const fn _delegated(n: u8) -> u8 {
                if n == 0 {
                    return 0;
                }
                n - 1
            }
            { _delegated(n) }
        });
        if let Some(()) = _saved_0 {
            if !(true) {
                {
                    ::core::panicking::panic_display(&"postcondition failed [on]: true");
                }
            }
        }
        Held::release(_result)
    }
}
