//! Decodes sampling into loads of the top level's texels. The arithmetic is a texture unit's, so it costs no issue.

use super::Value;
use super::decoder::{Decoder, ZERO};
use super::memory::View;
use crate::sm5::{Alu, Dimension, Instruction, Opcode, Role};
use crate::workload::{Binding, Edge, Sampler};

fn float(value: f32) -> Value {
    Value::Constant(value.to_bits())
}

/// The texels on one axis that a sample reads, and the weight of the second.
struct Taps {
    texels: Vec<Value>,
    weight: Value,
}

impl Decoder<'_> {
    pub fn sample(&mut self, instruction: &Instruction) {
        let view = self.view(instruction);
        let position = instruction.opcode.roles().position(|role| role == Role::Sampler).expect("it samples");
        let operand = &instruction.operands[position];
        let mut sampler = match operand.slot().map(|slot| self.bound(slot).1) {
            Some(Binding::Sampler(sampler)) => *sampler,
            _ => Sampler::default(),
        };
        let (gathers, compares) = match instruction.opcode {
            Opcode::Gather { compares, .. } => (true, compares),
            opcode => (false, matches!(opcode, Opcode::Sample { compares: true, .. })),
        };
        sampler.linear |= gathers;
        let axes = self.for_free(|decoder| decoder.taps(instruction, view, sampler));

        let swizzle = instruction.view().map(|operand| operand.components).unwrap_or_default();
        let wanted: Vec<usize> = match (gathers, compares) {
            (true, _) => vec![operand.components.select(0)],
            (_, true) => vec![0],
            _ => instruction.operands[0].written().map(|component| swizzle.select(component)).collect(),
        };
        let mut texels: Vec<[Value; 4]> =
            corners(&axes).iter().map(|corner| self.fetch(view, corner, &wanted)).collect();

        self.for_free(|decoder| {
            if compares {
                let reference = decoder.read(&instruction.operands[position + 1], 0, Role::Vector);
                for texel in &mut texels {
                    *texel = [decoder.compare(reference, texel[wanted[0]], sampler); 4];
                }
            }
            decoder.commit_swizzled(instruction, |decoder, component| match gathers {
                // Anticlockwise from the lower left.
                true => texels[[2, 3, 1, 0][component]][wanted[0]],
                false => decoder.blend(texels.iter().map(|texel| texel[component]).collect(), &axes),
            });
        });
    }

    fn taps(&mut self, instruction: &Instruction, view: View<'_>, mut sampler: Sampler) -> Vec<Taps> {
        let dimension = view.dimension();
        let mut point: Vec<Value> =
            (0..4).map(|axis| self.read(&instruction.operands[1], axis, Role::Vector)).collect();
        let images = dimension.image_coordinates();
        let mut layer = None;
        if dimension.is_cube() {
            sampler.edge = Edge::Clamp;
            let cube = if dimension == Dimension::Cube { ZERO } else { self.layer(point[3], view.extent[2] / 6) };
            let face;
            (point[0], point[1], face) = self.cube_face([point[0], point[1], point[2]]);
            layer = Some(self.compute(Alu::IMad, &[cube, Value::Constant(6), face]));
        } else if dimension.coordinates() > images {
            layer = Some(self.layer(point[images], view.extent[images]));
        }

        let mut axes = Vec::new();
        for (axis, &coordinate) in point.iter().enumerate().take(images) {
            let size = view.extent[axis];
            let scaled = self
                .compute(Alu::Mad, &[coordinate, float(size as f32), float(if sampler.linear { -0.5 } else { 0.0 })]);
            let offset = match instruction.opcode {
                Opcode::Gather { offset: true, .. } => self.read(&instruction.operands[2], axis, Role::Address),
                _ => Value::Constant(instruction.texel_offset()[axis] as u32),
            };
            let floor = self.compute(Alu::Floor, &[scaled]);
            let whole = self.compute(Alu::FloatToInt, &[floor]);
            let first = self.compute(Alu::IAdd, &[whole, offset]);
            let texel = |step| {
                let texel = self.compute(Alu::IAdd, &[first, Value::Constant(step)]);
                self.within_edges(texel, size, sampler.edge)
            };
            let texels = (0..1 + u32::from(sampler.linear)).map(texel).collect();
            axes.push(Taps { texels, weight: self.compute(Alu::Frac, &[scaled]) });
        }
        axes.extend(layer.map(|layer| Taps { texels: vec![layer], weight: ZERO }));
        axes
    }

    fn layer(&mut self, coordinate: Value, layers: u32) -> Value {
        let rounded = self.compute(Alu::RoundEven, &[coordinate]);
        let index = self.compute(Alu::FloatToInt, &[rounded]);
        self.within_edges(index, layers, Edge::Clamp)
    }

    fn within_edges(&mut self, texel: Value, size: u32, edge: Edge) -> Value {
        let size = size.max(1);
        let mut modulo = |period: u32| {
            // A multiple of the period lifts negative texels above zero.
            let lifted = self.compute(Alu::IAdd, &[texel, Value::Constant((1 << 31) / period * period)]);
            self.compute(Alu::URem, &[lifted, Value::Constant(period)])
        };
        match edge {
            Edge::Border => texel,
            Edge::Wrap => modulo(size),
            Edge::Mirror => {
                let forward = modulo(2 * size);
                let backward =
                    self.compute(Alu::IMad, &[forward, Value::Constant(u32::MAX), Value::Constant(2 * size - 1)]);
                self.compute(Alu::UMin, &[forward, backward])
            }
            Edge::Clamp => {
                let raised = self.compute(Alu::IMax, &[texel, ZERO]);
                self.compute(Alu::IMin, &[raised, Value::Constant(size - 1)])
            }
        }
    }

    /// Where a direction meets the cube: its coordinates on a face, and the face in the order +x, -x, +y, -y, +z, -z.
    fn cube_face(&mut self, [x, y, z]: [Value; 3]) -> (Value, Value, Value) {
        let [size_x, size_y, size_z] = [x, y, z].map(|value| self.compute(Alu::Abs, &[value]));
        let larger = self.compute(Alu::Max, &[size_x, size_y]);
        let (is_z, is_y) = (self.compute(Alu::Ge, &[size_z, larger]), self.compute(Alu::Ge, &[size_y, size_x]));
        let by_axis = |decoder: &mut Self, [on_x, on_y, on_z]: [Value; 3]| {
            let otherwise = decoder.compute(Alu::Movc, &[is_y, on_y, on_x]);
            decoder.compute(Alu::Movc, &[is_z, on_z, otherwise])
        };
        let major = by_axis(self, [x, y, z]);
        let size = self.compute(Alu::Abs, &[major]);
        let (minus_y, minus_z) = (self.compute(Alu::Neg, &[y]), self.compute(Alu::Neg, &[z]));
        let [u, v] = [([minus_z, x, x], [major, size, major]), ([minus_y, z, minus_y], [size, major, size])].map(
            |(tops, bottoms)| {
                let fraction = [by_axis(self, tops), by_axis(self, bottoms)];
                let centred = self.compute(Alu::Div, &fraction);
                self.compute(Alu::Mad, &[centred, float(0.5), float(0.5)])
            },
        );
        let first_face = by_axis(self, [0, 2, 4].map(Value::Constant));
        let is_negative = self.compute(Alu::Shr, &[major, Value::Constant(31)]);
        (u, v, self.compute(Alu::IAdd, &[first_face, is_negative]))
    }

    fn compare(&mut self, reference: Value, texel: Value, sampler: Sampler) -> Value {
        let (op, swapped) = sampler.comparison;
        let passes = self.compute(op, &if swapped { [texel, reference] } else { [reference, texel] });
        self.compute(Alu::And, &[passes, float(1.0)])
    }

    /// Interpolates the corners' values, one axis at a time.
    fn blend(&mut self, mut values: Vec<Value>, axes: &[Taps]) -> Value {
        for axis in axes.iter().filter(|axis| axis.texels.len() == 2) {
            let between = |pair: &[Value]| {
                let difference = self.compute(Alu::Mad, &[pair[0], float(-1.0), pair[1]]);
                self.compute(Alu::Mad, &[difference, axis.weight, pair[0]])
            };
            values = values.chunks(2).map(between).collect();
        }
        values[0]
    }
}

/// Every combination of the axes' texels, with the first axis changing fastest.
fn corners(axes: &[Taps]) -> Vec<Vec<Value>> {
    axes.iter().fold(vec![Vec::new()], |corners, axis| {
        axis.texels
            .iter()
            .flat_map(|&texel| corners.iter().map(move |corner| [corner, &[texel][..]].concat()))
            .collect()
    })
}
