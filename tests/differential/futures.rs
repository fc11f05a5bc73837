// Method lookup picks `IsSend` if it can. Otherwise it borrows the receiver and picks `IsNotSend`.
trait IsSend: Sized { fn is_send(self) -> bool { true } }
trait IsNotSend { fn is_send(&self) -> bool { false } }

impl<F: Send> IsSend for F {}
impl<F> IsNotSend for F {}

macro_rules! describe {
    ($theirs:expr, $ours:expr) => {
        println!("{} {}, {} {}", size_of_val(&$theirs), $theirs.is_send(), size_of_val(&$ours), $ours.is_send())
    };
}
