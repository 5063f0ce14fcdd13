//! The operations on whole arrays that a target may have a template for.
//!
//! A vector has one axis and a matrix two, in the source's order. Elements are listed with the
//! first axis fastest.

use crate::sema::{Indexing, Reduction};
use crate::syntax::BinaryOp;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ArrayPrimitive {
    /// Scalars as a vector. A target has arrays if it has this.
    Vector,
    /// The elements of scalars, vectors and matrices, end to end.
    Concatenate,
    /// A scalar, or a failure if it is a column of data.
    Single,
    /// A scalar as a vector, or a matrix, of one element. If it turns out to be such an array, that.
    AsVector,
    AsMatrix,
    Flatten,
    /// A vector, and the dimensions that its elements fill exactly.
    Reshape,
    /// Elements, and a number of rows that must divide their count.
    FillMatrix,
    /// A scalar or a vector as a matrix of one column.
    Column,
    /// A matrix, or a failure if it has several columns.
    OneColumn,
    /// The first array, repeated along its axes of size 1 to fit the second, which has as many
    /// axes. A target whose operators do that has none.
    Stretch,
    /// The first operand, or a failure if the second has other dimensions.
    SameShape,

    /// One value from all the elements.
    Reduce(Reduction),
    /// A vector from a matrix. `{1}` is the axis that goes, from 0; `{2}` the other, from 1.
    ReduceAlong(Reduction),
    /// One value from several scalars, each of which may be a column of data.
    ReduceAcross(Reduction),
    AnyMissing,

    Length,
    /// The size of a matrix along the axis with this number, from 0.
    Size(usize),

    /// A vector and a position within it, or a matrix and two, which are constants that count
    /// as [`Self::Position`] says.
    ConstantElement(usize),
    /// The target has a template for the way in which it counts.
    Position(Indexing),
    /// An array, then one position in its elements or one along each axis.
    Element(Indexing),
    /// The same with any number of positions in each subscript. Two subscripts give a matrix.
    Select(Indexing),
    /// A subscript that takes a whole axis.
    WholeAxis,
    /// The positions from one to another, which must not be below it.
    IndexRange,

    Transpose,
    /// One of the matrix operators, on two matrices.
    Matrix(BinaryOp),
    Inverse,
    Determinant,
    Trace,
    Diagonal,
    /// Matrices side by side.
    JoinColumns,
    /// Matrices one above another.
    JoinRows,

    /// From 1 to a whole number.
    CountTo,
    /// A start, an end and perhaps a step.
    Run,
    /// Elements, and one count for them all or one for each.
    Repeat,
    /// A vector in ascending order, with missing values last.
    Sort,
    Reverse,
    /// The differences between neighbours in a vector.
    Differences,
}
