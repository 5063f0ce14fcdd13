//! Templates for vectors and matrices.

use crate::translate::{ArrayPrimitive, Forms, Primitive, form};

pub const FORMS: Forms = &[form(Primitive::Array(ArrayPrimitive::Vector), "c({*})")];
