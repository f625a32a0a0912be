//! Decodes accesses to a resource that is chosen at run time.
//!
//! The instruction is decoded once for each element that the scenario gives, under a test of the index. So lanes that
//! pick different elements take turns, as they do on a GPU.

use super::decoder::{Decoder, ZERO};
use super::{Action, Condition, Value};
use crate::sm5::{Alu, Index, Instruction, Role, Slot};
use crate::workload::{Binding, ResourceArray};

impl<'a> Decoder<'a> {
    /// Has `decode` work on the resource that the instruction names. One that is not given yields zeros.
    pub fn on_its_resource(&mut self, instruction: &Instruction, decode: fn(&mut Self, &Instruction)) {
        let chosen = instruction.view().and_then(|view| Some((view.slot()?, view.element.as_ref()?)));
        let Some(((slot, index), Binding::Array(array))) = chosen.map(|chosen| (chosen, self.bound(chosen.0).1)) else {
            return decode(self, instruction);
        };
        let on_element = |decoder: &mut Self, binding| {
            decoder.element = Some(binding);
            decode(decoder, instruction);
            decoder.element = None;
        };
        let on_none = |decoder: &mut Self| {
            for (destination, _) in instruction.operands_with_roles().filter(|(_, role)| *role == Role::Destination) {
                destination.written().for_each(|component| decoder.write(destination, component, ZERO));
            }
        };
        self.for_each_element(slot, array, index, on_element, on_none);
    }

    pub fn for_each_element(
        &mut self,
        slot: Slot,
        array: &'a ResourceArray,
        index: &Index,
        on_element: impl Fn(&mut Self, &'a Binding),
        on_none: impl FnOnce(&mut Self),
    ) {
        let (element, exit) = (self.index(index), self.label());
        for (number, binding) in &array.given {
            if element == Value::Constant(*number) {
                return on_element(self, binding);
            } else if let Value::Row(_) = element {
                self.alternative(|decoder| {
                    let (next, differs) =
                        (decoder.label(), decoder.compute_free(Alu::INe, &[element, Value::Constant(*number)]));
                    decoder.for_free(|decoder| decoder.branch(Condition::NonZero(differs), next));
                    on_element(decoder, binding);
                    decoder.for_free(|decoder| decoder.branch(Condition::Always, exit));
                    decoder.place(next);
                });
            }
        }
        match &array.any_other {
            Some(binding) => on_element(self, binding),
            None => {
                let site = self.site(self.bound(slot).0.label());
                self.emit(Action::MissResource { element, site });
                on_none(self);
            }
        }
        self.place(exit);
    }
}
