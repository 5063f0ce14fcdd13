//! Shapes as far as they are known without running anything.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Scalar,
    Vector,
    Matrix,
    Unknown,
}

impl Shape {
    /// Whether this is known to be an array.
    pub fn is_array(self) -> bool {
        matches!(self, Self::Vector | Self::Matrix)
    }

    /// The shape of an operation on the elements of two operands.
    pub fn broadcast(self, other: Self) -> Self {
        match (self, other) {
            (Self::Unknown, _) | (_, Self::Unknown) => Self::Unknown,
            (Self::Matrix, _) | (_, Self::Matrix) => Self::Matrix,
            (Self::Vector, _) | (_, Self::Vector) => Self::Vector,
            (Self::Scalar, Self::Scalar) => Self::Scalar,
        }
    }
}
