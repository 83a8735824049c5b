//! What the declaration of a reading flag gives. The flags themselves are in `options.rs`.

use std::path::PathBuf;

use crate::{
    config::Count,
    input::{Delimiter, number::DecimalMark},
};

/// One value of a flag.
pub(super) trait Value {
    /// As it is typed.
    fn text(&self) -> String;
}

/// The type of a flag's field.
pub(super) trait Given {
    /// `None` if the flag is not given, and `Some(None)` for a switch that is.
    fn given(&self) -> Option<Option<String>>;
}

impl Given for bool {
    fn given(&self) -> Option<Option<String>> {
        self.then_some(None)
    }
}

impl<T: Value> Given for Option<T> {
    fn given(&self) -> Option<Option<String>> {
        self.as_ref().map(|value| Some(value.text()))
    }
}

impl<T: Value> Given for Vec<T> {
    fn given(&self) -> Option<Option<String>> {
        (!self.is_empty()).then(|| Some(self.iter().map(T::text).collect::<Vec<_>>().join(",")))
    }
}

macro_rules! typed_as_shown {
    ($($type:ty),*) => {$(
        impl Value for $type {
            fn text(&self) -> String {
                self.to_string()
            }
        }
    )*};
}
typed_as_shown!(String, bool, Count, Delimiter);

impl Value for PathBuf {
    fn text(&self) -> String {
        self.display().to_string()
    }
}

impl Value for DecimalMark {
    fn text(&self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

/// Declares `ReadOptions`, with a field for each flag, and `Flag`, with a variant for each.
macro_rules! reading_flags {
    ($($(#[$attribute:meta])* $name:ident: $type:ty => $flag:ident [$($trait:ident),*],)*) => {
        /// How to read a table. Whatever is not given is told from the file.
        #[derive(Clone, Debug, Default, PartialEq, clap::Args, Deserialize)]
        #[serde(deny_unknown_fields)]
        #[command(next_help_heading = "Reading a replay file")]
        pub(crate) struct ReadOptions {
            $($(#[$attribute])* pub $name: $type,)*
            /// A table whose key is not known is still read to its end, as `oll inspect` does.
            #[arg(skip)]
            #[serde(skip)]
            pub is_survey: bool,
        }

        #[derive(Clone, Copy, PartialEq)]
        pub(crate) enum Flag {
            $($flag,)*
        }

        impl Flag {
            const ALL: &[Self] = &[$(Self::$flag,)*];

            fn key(self) -> &'static str {
                match self {
                    $(Self::$flag => stringify!($name),)*
                }
            }

            pub(super) fn has(self, wanted: Trait) -> bool {
                match self {
                    $(Self::$flag => [$(Trait::$trait),*].contains(&wanted),)*
                }
            }

            /// As [`Given::given`].
            pub(super) fn value_in(self, options: &ReadOptions) -> Option<Option<String>> {
                match self {
                    $(Self::$flag => options.$name.given(),)*
                }
            }
        }

        /// Without the dashes before it.
        impl std::fmt::Display for Flag {
            fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
                formatter.write_str(&self.key().replace('_', "-"))
            }
        }
    };
}
pub(super) use reading_flags;
