use std::rc::Rc;

use super::memory::{self, Charge};
use super::{Scalar, Value};
use crate::eval::{RuntimeError, Shapes};
use crate::syntax::Type;

/// Elements of one type, first index fastest. It is never empty.
#[derive(Clone)]
pub struct Array {
    pub dims: Vec<usize>,
    pub element: Type,
    pub data: Vec<Scalar>,
    _charge: Charge,
}

/// A borrowed array. A scalar has no dims.
#[derive(Clone, Copy)]
pub struct Elements<'v> {
    pub dims: &'v [usize],
    pub element: Type,
    pub data: &'v [Scalar],
}

impl Scalar {
    pub fn as_elements(&self) -> Elements<'_> {
        Elements {
            dims: &[],
            element: self.ty(),
            data: std::slice::from_ref(self),
        }
    }
}

impl Shapes {
    /// The value that holds `data` in the shape `dims`. No elements make the null value.
    pub fn pack(self, dims: Vec<usize>, mut data: Vec<Scalar>) -> Value {
        let Some(element) = data.first().map(Scalar::ty) else {
            return Value::Null;
        };
        if dims.is_empty() || self.scalars_are_vectors() && dims == [1] {
            return Value::Scalar(data.swap_remove(0));
        }
        data.shrink_to_fit();
        let _charge = Charge::new(memory::OVERHEAD + size_of_val(data.as_slice()));
        Value::Array(Rc::new(Array {
            dims,
            element,
            data,
            _charge,
        }))
    }

    pub fn vector(self, data: Vec<Scalar>) -> Value {
        self.pack(vec![data.len()], data)
    }

    /// An array of `dims` whose element at each flat index is given by `element`.
    pub fn generate(
        self,
        dims: Vec<usize>,
        mut element: impl FnMut(usize) -> Result<Scalar, RuntimeError>,
    ) -> Result<Value, RuntimeError> {
        let count = memory::reserve_dims(&dims)?;
        let mut data = Vec::with_capacity(count);
        for index in 0..count {
            let scalar = element(index)?;
            if matches!(scalar, Scalar::Text(_)) {
                memory::room_for(0)?;
            }
            data.push(scalar);
        }
        Ok(self.pack(dims, data))
    }

    pub fn map(
        self,
        elements: Elements<'_>,
        mut change: impl FnMut(&Scalar) -> Result<Scalar, RuntimeError>,
    ) -> Result<Value, RuntimeError> {
        self.generate(elements.dims.to_vec(), |index| {
            change(&elements.data[index])
        })
    }
}

impl Value {
    /// The elements, to be changed in place. An array that others share is copied first.
    pub fn elements_mut(&mut self) -> Result<&mut [Scalar], RuntimeError> {
        match self {
            Self::Scalar(scalar) => Ok(std::slice::from_mut(scalar)),
            Self::Array(array) => {
                if Rc::strong_count(array) > 1 {
                    memory::reserve(array.data.len())?;
                }
                Ok(&mut Rc::make_mut(array).data)
            }
            _ => Ok(&mut []),
        }
    }
}
