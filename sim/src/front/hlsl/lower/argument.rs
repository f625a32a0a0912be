//! The arguments of a call, as callees read and write them.

use super::place::Place;
use super::{Lowerer, Typed};
use crate::error::Result;
use crate::front::hlsl::syntax::Expression;
use crate::front::hlsl::types::Type;

/// Larger arguments are read only once it is known that they are inputs.
const MOST_SCALARS_READ_EARLY: usize = 64;

/// An argument: where it is, and the value that it had before later arguments were evaluated.
#[derive(Clone)]
pub struct Given {
    pub place: Place,
    pub value: Option<Typed>,
}

impl From<Place> for Given {
    fn from(place: Place) -> Self {
        Self { place, value: None }
    }
}

impl From<Typed> for Given {
    fn from(value: Typed) -> Self {
        Place::from(value).into()
    }
}

impl<'a> Lowerer<'a> {
    pub(super) fn argument(&mut self, expression: &'a Expression) -> Result<Given> {
        let place = self.place(expression)?;
        let is_small = place.ty.scalars() <= MOST_SCALARS_READ_EARLY;
        Ok(Given { value: is_small.then(|| self.at(expression.span, |this| this.load(&place))).transpose()?, place })
    }

    pub(super) fn read_argument(&mut self, given: &Given) -> Result<Typed> {
        given.value.clone().map_or_else(|| self.load(&given.place), Ok)
    }

    pub(super) fn argument_as(&mut self, given: &Given, ty: &Type) -> Result<Typed> {
        self.read_argument(given).and_then(|value| self.convert(value, ty))
    }

    pub(super) fn write_argument(&mut self, given: &Given, value: Typed) -> Result<()> {
        let value = self.convert(value, &given.place.ty)?;
        self.store(&given.place, &value)
    }
}
