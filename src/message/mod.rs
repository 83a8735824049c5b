//! The wording of errors. It imports no other part of the runner.

pub(crate) mod names;

/// An [`Error::Input`](crate::Error::Input) with a formatted message.
macro_rules! bad_input {
    ($($message:tt)*) => { $crate::Error::Input(format!($($message)*)) };
}
pub(crate) use bad_input;

/// User text on one line, with nothing that a terminal would act on.
pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}
