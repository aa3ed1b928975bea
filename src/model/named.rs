//! Choices that users make by name.

/// Gives an enum `ALL`, `Display` and `FromStr`. `$kind` says in an error what was to be named.
macro_rules! named {
    ($type:ident, $kind:literal, [$($variant:ident: $name:literal),+ $(,)?]) => {
        impl $type {
            /// Every choice. `Display` gives its name, and `FromStr` reads that.
            pub const ALL: &[Self] = &[$(Self::$variant),+];
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(match self { $(Self::$variant => $name),+ })
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::model::Error;

            fn from_str(name: &str) -> Result<Self, Self::Err> {
                match name {
                    $($name => Ok(Self::$variant),)+
                    _ => {
                        let names = [$($name),+].join(", ");
                        $crate::model::bad_input!("{name:?} is no {}: choose from {names}", $kind)
                    }
                }
            }
        }
    };
}
pub(crate) use named;
