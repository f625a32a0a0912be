//! The indexing and methods of typed buffers and textures.

use super::argument::Given;
use super::place::{Home, Place};
use super::{Lowerer, Typed};
use crate::error::{Error, Result};
use crate::front::hlsl::span::unsupported;
use crate::front::hlsl::syntax::{ObjectKind, Scalar};
use crate::front::hlsl::types::{FLOAT, INT, Object, Type, UINT};
use crate::ir::{Argument, Value, ZERO};
use crate::sm5::{Alu, Detail, Dimension, Opcode, SizeFormat};

fn is_multisampled(dimension: Dimension) -> bool {
    matches!(dimension, Dimension::Multisampled | Dimension::MultisampledArray)
}

fn has_levels(object: &Object, dimension: Dimension) -> bool {
    !object.is_writable && dimension != Dimension::Buffer && !is_multisampled(dimension)
}

fn load_opcode(object: &Object, dimension: Dimension) -> Opcode {
    match (object.is_writable, is_multisampled(dimension)) {
        (true, _) => Opcode::LoadTyped,
        (_, true) => Opcode::LoadSample,
        _ => Opcode::LoadTexel,
    }
}

/// `ld` takes the level from the fourth component.
fn with_level(mut coordinates: Vec<Value>, level: Option<Value>) -> Vec<Value> {
    if let Some(level) = level {
        coordinates.resize(3, coordinates[0]);
        coordinates.push(level);
    }
    coordinates
}

impl Lowerer<'_> {
    pub(super) fn texel(
        &mut self,
        resource: Value,
        object: &Object,
        dimension: Dimension,
        index: Typed,
    ) -> Result<Place> {
        let coordinates = self.convert(index, &Type::vector(Scalar::Uint, dimension.coordinates()))?.parts;
        let coordinates = with_level(coordinates, has_levels(object, dimension).then_some(ZERO));
        let home = Home::Texel {
            resource,
            coordinates,
            load: load_opcode(object, dimension),
            components: object.element.words(),
            sample: ZERO,
        };
        Ok(Place::new(object.element.clone(), home, object.is_writable))
    }

    /// `texture.mips[level][index]` and `texture.sample[sample][index]`.
    pub(super) fn texel_of_plane(&mut self, texture: Place, plane: Typed, index: Typed) -> Result<Place> {
        let (plane, mut place) = (self.convert(plane, &UINT)?.parts[0], self.index(texture, index)?);
        match &mut place.home {
            Home::Texel { load: Opcode::LoadSample, sample, .. } => *sample = plane,
            Home::Texel { coordinates, .. } if coordinates.len() == 4 => coordinates[3] = plane,
            _ => return Err(Error::new("only a read-only texture has `mips` or `sample`")),
        }
        Ok(place)
    }

    /// `None` if it has no such method for these arguments.
    pub(super) fn texture_method(
        &mut self,
        resource: Value,
        object: &Object,
        dimension: Dimension,
        name: &str,
        arguments: &[Given],
    ) -> Result<Option<Typed>> {
        match (name, arguments) {
            ("Load", [location, rest @ ..]) if !dimension.is_cube() => {
                self.load_method(resource, object, dimension, location, rest).map(Some)
            }
            ("GetDimensions", _) => self.dimensions(resource, object, dimension, arguments).map(Some),
            (_, [sampler, location, rest @ ..])
                if (name.starts_with("Sample") || name.starts_with("Gather")) && has_levels(object, dimension) =>
            {
                self.sample(resource, object, dimension, name, [sampler, location], rest)
            }
            // It is clamped to the levels that there are.
            ("CalculateLevelOfDetail", [_, _]) => Ok(Some(Typed::one(FLOAT, ZERO))),
            ("CalculateLevelOfDetailUnclamped" | "GetSamplePosition", _) => Err(unsupported(format!("`{name}`"))),
            _ => Ok(None),
        }
    }

    fn offset(&mut self, given: &Given, dimension: Dimension) -> Result<Vec<Value>> {
        Ok(self.argument_as(given, &Type::vector(Scalar::Int, dimension.image_coordinates()))?.parts)
    }

    fn load_method(
        &mut self,
        resource: Value,
        object: &Object,
        dimension: Dimension,
        location: &Given,
        rest: &[Given],
    ) -> Result<Typed> {
        let has_levels = has_levels(object, dimension);
        let mut coordinates = self
            .argument_as(location, &Type::vector(Scalar::Int, dimension.coordinates() + usize::from(has_levels)))?
            .parts;
        let level = if has_levels { coordinates.pop() } else { None };
        let (sample, rest) = match rest {
            [sample, rest @ ..] if is_multisampled(dimension) => (self.argument_as(sample, &INT)?.parts[0], rest),
            _ => (ZERO, rest),
        };
        match rest {
            [] => {}
            [offset] if !object.is_writable && dimension != Dimension::Buffer => {
                for (coordinate, offset) in coordinates.iter_mut().zip(self.offset(offset, dimension)?) {
                    *coordinate = self.alu(Alu::IAdd, &[*coordinate, offset]);
                }
            }
            _ => return Err(unsupported("a `Load` with a status")),
        }
        let (load, components) = (load_opcode(object, dimension), object.element.words());
        let home = Home::Texel { resource, coordinates: with_level(coordinates, level), load, components, sample };
        self.load(&Place::new(object.element.clone(), home, false))
    }

    fn size(&mut self, resource: Value, level: Value) -> Vec<Value> {
        let arguments = vec![Argument::Values(vec![level]), self.view(resource, None)];
        self.effect(Opcode::TextureSize, Detail::Size(SizeFormat::Uint), arguments, 4)
    }

    fn dimensions(
        &mut self,
        resource: Value,
        object: &Object,
        dimension: Dimension,
        arguments: &[Given],
    ) -> Result<Typed> {
        let sides = if dimension == Dimension::Cube { 2 } else { dimension.coordinates() };
        let (outputs, mut size) = match arguments {
            [_] if dimension == Dimension::Buffer => {
                (arguments, self.effect(Opcode::BufferSize, Detail::None, vec![self.view(resource, None)], 1))
            }
            [level, outputs @ ..] if outputs.len() == sides + 1 && has_levels(object, dimension) => {
                let level = self.argument_as(level, &UINT)?.parts[0];
                (outputs, self.size(resource, level))
            }
            _ if arguments.len() == sides + usize::from(is_multisampled(dimension)) => {
                (arguments, self.size(resource, ZERO))
            }
            _ => return Err(Error::new(format!("`GetDimensions` of a {} takes {sides} outputs", object.name))),
        };
        // There is one level, and one sample.
        size.splice(sides.., [Value::Constant(1)]);
        outputs.iter().zip(size).try_for_each(|(output, side)| self.write_argument(output, Typed::one(UINT, side)))?;
        Ok(Typed::VOID)
    }

    fn sample(
        &mut self,
        resource: Value,
        object: &Object,
        dimension: Dimension,
        name: &str,
        [sampler, location]: [&Given; 2],
        rest: &[Given],
    ) -> Result<Option<Typed>> {
        let compares = name.contains("Cmp");
        if !matches!(&sampler.place.ty, Type::Object(given) if given.kind == ObjectKind::Sampler { compares }) {
            return Err(Error::new(format!(
                "`{name}` takes a Sampler{}State first",
                if compares { "Comparison" } else { "" }
            )));
        }
        let channel = name.strip_prefix("Gather").map(|rest| rest.trim_start_matches("Cmp"));
        // Levels, biases and gradients come before the offset, and are of no use with one level.
        let (component, unused) = match (name, channel) {
            (_, Some(channel))
                if let Some(at) = ["Red", "Green", "Blue", "Alpha", ""].iter().position(|known| *known == channel) =>
            {
                (Some(at % 4), 0)
            }
            ("Sample" | "SampleCmp" | "SampleCmpLevelZero", _) => (None, 0),
            ("SampleLevel" | "SampleBias" | "SampleCmpLevel", _) => (None, 1),
            ("SampleGrad", _) => (None, 2),
            _ => return Ok(None),
        };
        let Some((leading, trailing)) = rest.split_at_checked(usize::from(compares) + unused) else { return Ok(None) };
        let length = dimension.coordinates() + usize::from(dimension == Dimension::CubeArray);
        let mut point = self.argument_as(location, &Type::vector(Scalar::Float, length))?.parts;
        let detail = match trailing {
            [] => Detail::None,
            [offset] if !dimension.is_cube() => {
                self.offset(offset, dimension).map(|offset| self.displace(resource, &mut point, &offset))?
            }
            _ => return Err(unsupported(format!("`{name}` with several offsets, a clamp or a status"))),
        };

        let sampler = self.read_argument(sampler).map(|sampler| self.view(sampler.parts[0], component))?;
        let mut arguments = vec![Argument::Values(point), self.view(resource, None), sampler];
        let last = if compares { self.argument_as(&leading[0], &FLOAT)?.parts } else { vec![ZERO] };
        arguments.extend((compares || component.is_none()).then_some(Argument::Values(last)));
        let scalar = if compares { Scalar::Float } else { object.element.number()?.scalar };
        let (opcode, ty) = match (component, compares) {
            (Some(_), _) => (Opcode::Gather { compares, offset: false }, Type::vector(scalar, 4)),
            (None, true) => (Opcode::Sample { compares, form: "sample_c_lz" }, FLOAT),
            (None, false) => (Opcode::Sample { compares, form: "sample_l" }, object.element.clone()),
        };
        if scalar.is_wide() {
            return Err(Error::new(format!("a texture of {} cannot be sampled", object.element)));
        }
        let parts = self.effect(opcode, detail, arguments, ty.scalars());
        Ok(Some(Typed { parts: parts.into_iter().map(|part| self.narrowed(part, scalar)).collect(), ty }))
    }

    /// An offset that is small and known goes in the instruction, and any other moves the point.
    fn displace(&mut self, resource: Value, point: &mut [Value], offset: &[Value]) -> Detail {
        let small = |axis: usize| offset.get(axis).map_or(Some(0), |part| i8::try_from(part.constant()? as i32).ok());
        if let (Some(u), Some(v), Some(w)) = (small(0), small(1), small(2)) {
            return Detail::TexelOffset([u, v, w]);
        }
        let size = self.size(resource, ZERO);
        for ((coordinate, &offset), side) in point.iter_mut().zip(offset).zip(size) {
            let fraction = [self.alu(Alu::IntToFloat, &[offset]), self.alu(Alu::UintToFloat, &[side])];
            let distance = self.alu(Alu::Div, &fraction);
            *coordinate = self.alu(Alu::Add, &[*coordinate, distance]);
        }
        Detail::None
    }
}
