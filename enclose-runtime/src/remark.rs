//! What is known of a result beside its value.

/// A field that text formats store and binary ones leave out, since their layout has no room for
/// it. Its default must mean "not known". It takes no part in comparisons, so a result equals
/// itself after a trip through any format.
#[derive(Clone, Debug, Default)]
pub(crate) struct Remark<T>(pub T);

impl<T> PartialEq for Remark<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

#[cfg(feature = "serde")]
mod serial {
    use super::Remark;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    impl<T: Serialize> Serialize for Remark<T> {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            if serializer.is_human_readable() {
                Some(&self.0).serialize(serializer)
            } else {
                serializer.serialize_unit()
            }
        }
    }

    impl<'de, T: Default + Deserialize<'de>> Deserialize<'de> for Remark<T> {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            if deserializer.is_human_readable() {
                Ok(Self(Option::deserialize(deserializer)?.unwrap_or_default()))
            } else {
                <()>::deserialize(deserializer).map(|()| Self::default())
            }
        }
    }
}
