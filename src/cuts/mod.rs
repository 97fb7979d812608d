//! Literals, the inequalities over them, and the two built-in families of valid inequalities.

mod cut;
mod families;
mod lazy;
mod literal;
mod point;
mod precedence;
mod separator;
mod subpath;

pub use cut::Cut;
pub(crate) use cut::{Linear, Origin};
pub use families::Cuts;
pub use lazy::LazyConstraint;
pub(crate) use lazy::UserConstraints;
pub use literal::{Element, Literal};
pub use point::Point;
pub(crate) use precedence::{Precedence, precedence_inequalities};
pub use separator::Separator;
pub(crate) use subpath::{Subpath, subpath_inequalities};
