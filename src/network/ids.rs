//! Typed positions in an instance's tables.

use serde::{Deserialize, Serialize};

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[serde(transparent)]
        pub struct $name(u32);

        impl $name {
            /// The id of the item at this position.
            #[inline]
            pub const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            /// The item's position, counted from 0.
            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id!(
    /// A router.
    NodeId
);
id!(
    /// A link as the input lists it: one arc, or two opposite ones.
    LinkId
);
id!(
    /// One direction of a link.
    ArcId
);
id!(
    /// A demand as the input lists it.
    DemandId
);
id!(
    /// An ordered pair of nodes with at least one demand. Its demands share a path.
    PairId
);
id!(
    /// A load row: an arc under one traffic matrix.
    RowId
);
