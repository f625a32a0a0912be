//! Loads and stores of places in buffers, textures and group-shared memory.

use super::Lowerer;
use super::place::{Home, Place};
use crate::error::{Error, Result};
use crate::front::hlsl::syntax::Scalar;
use crate::front::hlsl::types::{Packing, Type};
use crate::ir::{Argument, ONE, Value, ZERO};
use crate::sm5::{Alu, Detail, Opcode};

/// Up to four words in a row, which one instruction can move.
struct Run {
    /// The element if the resource is structured, then the byte offset.
    address: Vec<Value>,
    words: Vec<u32>,
}

impl Lowerer<'_> {
    /// The resource, and the address of one of the place's words.
    pub(super) fn address(&mut self, place: &Place, word: u32) -> Option<(Value, Vec<Value>)> {
        let (resource, element, word) = match (&place.home, &place.ty) {
            (&Home::Memory { resource, element }, _) => (resource, element, word),
            (&Home::SharedArray(resource), Type::Array(element, _)) => {
                let stride = element.stride(Packing::Buffer);
                (resource, Some(Value::Constant(word / stride)), word % stride)
            }
            _ => return None,
        };
        let bytes = Value::Constant(4 * word);
        let offset = if word == 0 { place.shift } else { self.alu(Alu::IAdd, &[place.shift, bytes]) };
        Some((resource, element.into_iter().chain([offset]).collect()))
    }

    fn runs(&mut self, place: &Place, leaves: &[(u32, Scalar)]) -> (Value, Vec<Run>) {
        let mut words: Vec<u32> = leaves.iter().map(|leaf| leaf.0).collect();
        words.sort_unstable();
        words.dedup();
        let element_words = match (&place.home, &place.ty) {
            (Home::SharedArray(_), Type::Array(element, _)) => element.stride(Packing::Buffer),
            _ => u32::MAX,
        };
        let (mut resource, mut runs) = (ZERO, Vec::new());
        for words in words.chunk_by(|a, b| a + 1 == *b && b % element_words != 0).flat_map(|run| run.chunks(4)) {
            if let Some((found, address)) = self.address(place, words[0]) {
                resource = found;
                runs.push(Run { address, words: words.to_vec() });
            }
        }
        (resource, runs)
    }

    pub(super) fn load_memory(&mut self, place: &Place, leaves: &[(u32, Scalar)]) -> Vec<Value> {
        if let Home::Texel { resource, coordinates, load, components, sample } = &place.home {
            let mut arguments = vec![Argument::Values(coordinates.clone()), Argument::Resource(*resource, None)];
            arguments.extend((*load == Opcode::LoadSample).then(|| Argument::Values(vec![*sample])));
            let texel = self.effect(*load, Detail::None, arguments, *components);
            return leaves.iter().map(|leaf| texel[leaf.0 as usize]).collect();
        }
        let (resource, runs) = self.runs(place, leaves);
        let mut loaded = std::collections::HashMap::new();
        for Run { address, words } in runs {
            let opcode = if address.len() == 2 { Opcode::LoadStructured } else { Opcode::LoadRaw };
            let arguments = address
                .into_iter()
                .map(|part| Argument::Values(vec![part]))
                .chain([Argument::Resource(resource, None)]);
            let values = self.effect(opcode, Detail::None, arguments.collect(), words.len());
            loaded.extend(words.into_iter().zip(values));
        }
        leaves.iter().map(|leaf| loaded[&leaf.0]).collect()
    }

    pub(super) fn store_memory(&mut self, place: &Place, leaves: &[(u32, Scalar)], parts: &[Value]) -> Result<()> {
        let mut stored = std::collections::BTreeMap::new();
        for (&(word, scalar), &part) in leaves.iter().zip(parts) {
            stored.insert(word, if scalar == Scalar::Bool { self.alu(Alu::And, &[part, ONE]) } else { part });
        }
        if let Home::Texel { resource, coordinates, components, .. } = &place.home {
            if stored.len() < *components {
                return Err(Error::new("a store to a typed UAV must write every component")
                    .help("load the element, change it, and store it whole"));
            }
            let texel = stored.values().copied().cycle().take(4).collect();
            let arguments = vec![
                Argument::Resource(*resource, None),
                Argument::Values(coordinates.clone()),
                Argument::Values(texel),
            ];
            self.effect(Opcode::StoreTyped, Detail::None, arguments, 0);
            return Ok(());
        }
        let (resource, runs) = self.runs(place, leaves);
        for Run { address, words } in runs {
            let opcode = if address.len() == 2 { Opcode::StoreStructured } else { Opcode::StoreRaw };
            let mut arguments = vec![Argument::Resource(resource, None)];
            arguments.extend(address.into_iter().map(|part| Argument::Values(vec![part])));
            arguments.push(Argument::Values(words.iter().map(|word| stored[word]).collect()));
            self.effect(opcode, Detail::None, arguments, 0);
        }
        Ok(())
    }
}
