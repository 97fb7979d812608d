//! Uses every public item of 0.1.0 as a program could, so that a break fails to compile.
//!
//! Nothing here runs. When a line stops compiling, mend the library and leave the line as it is.
#![allow(dead_code, clippy::extra_unused_lifetimes, clippy::type_complexity)]

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

use serde::Serialize;
use serde::de::DeserializeOwned;

/// The auto traits, which a new private field can take away.
trait Auto: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}
impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Auto for T {}

trait Data: Auto + Clone + Debug + PartialEq {}
impl<T: Auto + Clone + Debug + PartialEq> Data for T {}

trait Serde: Serialize + DeserializeOwned {}
impl<T: Serialize + DeserializeOwned> Serde for T {}

macro_rules! implements {
    ($type:ty: $($bounds:tt)+) => {{
        fn holds<T: $($bounds)+>() {}
        holds::<$type>();
    }};
}

/// A struct or variant has these fields. Without `..` it has no others, and can be built from them.
macro_rules! fields {
    ($($path:ident)::+ { $($field:ident: $type:ty,)* .. }) => {
        let _ = |value| {
            #[allow(irrefutable_let_patterns)]
            if let $($path)::+ { $($field,)* .. } = value {
                $(let _: [$type; 1] = [$field];)*
            }
        };
    };
    ($($path:ident)::+ { $($field:ident: $type:ty),* }) => {
        let _ = |$($field: $type),*| $($path)::+ { $($field),* };
    };
}

/// An enum has these variants without fields.
macro_rules! variants {
    ($type:ident: $($variant:ident),+) => {
        $(let _: $type = $type::$variant;)+
    };
}

mod audit;
mod format;
mod generate;
mod model;
mod network;
mod report;
mod solve;
