//! Global variables, each made when it is first used.

use super::Lowerer;
use super::names::Found;
use super::place::Place;
use super::resources::is_resource;
use crate::error::Result;

impl<'a> Lowerer<'a> {
    pub(super) fn global(&mut self, found: &Found<'a, usize>) -> Result<Place> {
        let (index, variable) = (*found.entry, &self.module.globals[*found.entry].variable);
        if variable.qualifiers.is_static && !variable.qualifiers.is_shared {
            return self.static_variable(variable, found.frame());
        }
        if let Some(known) = self.globals.get(&index) {
            return Ok(known.clone());
        }
        let place = self.inside(found.frame(), |this| {
            this.at(variable.span, |this| match variable {
                _ if variable.qualifiers.is_shared => this.shared(variable, index),
                _ if is_resource(variable, this.module) => this.resource(variable, index),
                _ => this.uniform(index),
            })
        })?;
        self.globals.insert(index, place.clone());
        Ok(place)
    }
}
