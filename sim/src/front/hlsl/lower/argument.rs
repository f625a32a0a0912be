//! The arguments of a call, as callees read and write them.

use super::place::Place;
use super::{Lowerer, Typed};
use crate::error::Result;
use crate::front::hlsl::types::Type;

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

impl Lowerer<'_> {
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
