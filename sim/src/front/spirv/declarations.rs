//! What stands ahead of the functions: sources, types and constants.

use spirv::{BuiltIn, Decoration, Dim, Op, StorageClass};

use super::lowerer::{Lowerer, Operand};
use super::module::Instruction;
use super::types::{Form, Image, Kind, Member, Strides, Type};
use crate::error::Result;
use crate::front::finish::{damaged, unsupported};
use crate::front::limits::MOST_SCALARS;
use crate::front::lines::Lines;
use crate::input::Number;
use crate::ir::build::Scalar;
use crate::ir::{TRUE, Value, ZERO};
use crate::sm5::{Dimension, Format, Location, joined};

const DEBUG_INFO: &str = "NonSemantic.Shader.DebugInfo";
const DEBUG_SOURCE: u32 = 35;
const DEBUG_SOURCE_CONTINUED: u32 = 102;
const DEBUG_LINE: u32 = 103;

impl<'a> Lowerer<'a> {
    pub fn declarations(&mut self) -> Result<()> {
        let all = &self.module.instructions[..self.module.declarations];
        for (position, instruction) in all.iter().enumerate() {
            self.builder.at = Lines::own(instruction.line);
            let id = instruction.word(0);
            match instruction.op {
                Op::String | Op::ExtInstImport => drop(self.strings.insert(id, instruction.text(1))),
                Op::Source if instruction.words.len() > 2 => {
                    let more = all[position + 1..].iter().take_while(|next| next.op == Op::SourceContinued);
                    let text = more.fold(instruction.text(3), |text, next| text + &next.text(0));
                    self.add_file(instruction.word(2), instruction.word(2), &text);
                }
                Op::ExtInst if self.is_debug(instruction, DEBUG_SOURCE) => {
                    let more =
                        all[position + 1..].iter().take_while(|next| self.is_debug(next, DEBUG_SOURCE_CONTINUED));
                    let ids = [instruction.word(5)].into_iter().chain(more.map(|next| next.word(4)));
                    let text: String = ids.filter_map(|id| self.strings.get(&id).map(String::as_str)).collect();
                    self.add_file(instruction.word(1), instruction.word(4), &text);
                }
                Op::Variable => drop(self.unused.insert(instruction.word(1), *instruction)),
                Op::TypeForwardPointer => {
                    let pointer = self.module.all(Op::TypePointer).find(|pointer| pointer.word(0) == id);
                    pointer.into_iter().try_for_each(|pointer| self.declare_type(pointer))?;
                    self.builder.spend(all.len() / 64)?;
                }
                op if format!("{op:?}").starts_with("Type") => self.declare_type(instruction)?,
                op if op == Op::Undef || format!("{op:?}").contains("Constant") => {
                    self.declare_constant(instruction)?
                }
                Op::DecorationGroup => return Err(instruction.refusal()),
                // The rest describe, and do nothing.
                _ => {}
            }
        }
        self.builder.nodes.clear();
        Ok(())
    }

    fn is_debug(&self, instruction: &Instruction<'_>, number: u32) -> bool {
        let is_in_set = || self.strings.get(&instruction.word(2)).is_some_and(|set| set.starts_with(DEBUG_INFO));
        instruction.op == Op::ExtInst && instruction.word(3) == number && is_in_set()
    }

    fn add_file(&mut self, id: u32, name: u32, text: &str) {
        // glslang puts a note of its options ahead of the text.
        let text = text
            .split_once("#line 1\n")
            .filter(|_| text.starts_with("// OpModuleProcessed"))
            .map_or(text, |parts| parts.1);
        let source = self
            .lines
            .add(self.strings.get(&name).map_or("", String::as_str), Some(text).filter(|text| !text.is_empty()));
        self.files.insert(id, source);
    }

    /// Moves on to an instruction's line. Says whether it only tells of the source.
    pub fn follow_lines(&mut self, instruction: &Instruction<'_>) -> Result<bool> {
        let (file, line) = match instruction.op {
            Op::Line => (instruction.word(0), instruction.word(1)),
            _ if self.is_debug(instruction, DEBUG_LINE) => (instruction.word(4), self.constant(instruction.word(5))?),
            op => {
                if self.builder.at.source == 0 {
                    self.builder.at.line = instruction.line as u32;
                }
                let describes = |set: &String| set.starts_with("NonSemantic.") || set.contains("DebugInfo");
                return Ok(matches!(op, Op::NoLine | Op::Nop)
                    || (op == Op::ExtInst && self.strings.get(&instruction.word(2)).is_some_and(describes)));
            }
        };
        if !self.files.contains_key(&file) {
            self.add_file(file, file, "");
        }
        if self.files[&file] > 0 && line > 0 {
            self.builder.at = Location { source: self.files[&file], line, ..self.builder.at };
        }
        Ok(true)
    }

    fn declare_type(&mut self, instruction: &Instruction<'_>) -> Result<()> {
        let (id, module) = (instruction.word(0), self.module);
        let stride = module.decoration((id, None), Decoration::ArrayStride);
        let scalar = |is_float, is_signed| match Scalar::new(is_float, instruction.word(1))
            .filter(|_| !is_float || instruction.words.len() == 2)
        {
            Some(scalar) => Kind::Scalar { scalar, is_signed },
            None => Kind::Unsupported(unsupported(format_args!("this type of {} bits", instruction.word(1)))),
        };
        let kind = match instruction.op {
            Op::TypeVoid | Op::TypeFunction => Kind::Void,
            Op::TypeBool => Kind::Scalar { scalar: Scalar::Bool, is_signed: false },
            Op::TypeInt => scalar(false, instruction.word(2) != 0),
            Op::TypeFloat => scalar(true, true),
            Op::TypeVector | Op::TypeMatrix | Op::TypeArray | Op::TypeRuntimeArray => {
                let (form, count) = match instruction.op {
                    Op::TypeVector => (Form::Vector, instruction.word(2).min(16)),
                    Op::TypeMatrix => (Form::Matrix, instruction.word(2).min(4)),
                    Op::TypeArray => (Form::Array, self.constant(instruction.word(2))?),
                    _ => (Form::Array, 0),
                };
                let element = self.ty(instruction.word(1))?;
                Kind::Sequence { form, count, stride: stride.unwrap_or(element.bytes), element }
            }
            Op::TypeStruct => Kind::Struct(self.members(id, instruction.from(1))?),
            Op::TypePointer if let Some(class) = StorageClass::from_u32(instruction.word(1)) => {
                Kind::Pointer { class, target: instruction.word(2), stride }
            }
            Op::TypeImage => self.image_type(instruction).map_or_else(Kind::Unsupported, Kind::Image),
            Op::TypeSampler => Kind::Sampler,
            Op::TypeSampledImage if let Kind::Image(image) = self.ty(instruction.word(1))?.kind => {
                Kind::SampledImage(image)
            }
            _ => Kind::Unsupported(instruction.refusal()),
        };
        self.types.insert(id, Type::new(id, kind)?);
        Ok(())
    }

    fn members(&self, id: u32, types: &[u32]) -> Result<Vec<Member>> {
        let mut end = 0;
        let member = |(index, &ty): (u32, &u32)| {
            let (ty, decoration) = (self.ty(ty)?, |decoration| self.module.decoration((id, Some(index)), decoration));
            let offset = decoration(Decoration::Offset).unwrap_or(ty.placed_from(end));
            end = offset.saturating_add(ty.bytes);
            let innermost =
                std::iter::successors(Some(&ty), |ty| ty.step(Strides::default()).map(|step| step.0)).last();
            let strides = match (decoration(Decoration::MatrixStride), decoration(Decoration::RowMajor)) {
                (row @ Some(_), Some(_)) => Strides { column: innermost.map(|scalar| scalar.bytes), row },
                (column, _) => Strides { column, row: None },
            };
            Ok(Member { ty, offset, strides })
        };
        (0..).zip(types).map(member).collect()
    }

    fn image_type(&self, instruction: &Instruction<'_>) -> Result<Image> {
        use Dimension::*;
        let Kind::Scalar { scalar, is_signed } = self.ty(instruction.word(1))?.kind else {
            return Err(damaged("an image has no type"));
        };
        let [is_array, is_multisampled] = [4, 5].map(|at| instruction.word(at) != 0);
        let is_storage = instruction.word(6) == 2;
        let dimension = match Dim::from_u32(instruction.word(2)) {
            Some(Dim::Dim1D) => [Texture1D, Texture1DArray],
            Some(Dim::Dim2D) if is_multisampled && !is_storage => [Multisampled, MultisampledArray],
            Some(Dim::Dim2D | Dim::DimRect) if !is_multisampled => [Texture2D, Texture2DArray],
            Some(Dim::Dim3D) => [Texture3D; 2],
            Some(Dim::DimCube) if is_storage => [Texture2DArray; 2],
            Some(Dim::DimCube) => [Cube, CubeArray],
            Some(Dim::DimBuffer) => [Buffer; 2],
            _ => return Err(unsupported("subpass inputs or multisampled storage images")),
        }[usize::from(is_array)];
        // A format's name starts with its channels, as in `Rg16f` and `R11fG11fB10f`.
        let name = spirv::ImageFormat::from_u32(instruction.word(7))
            .map(|format| format!("{format:?}").to_lowercase())
            .unwrap_or_default();
        let channels = ['r', 'g', 'b', 'a'].iter().filter(|&&channel| name.contains(channel)).count() as u32;
        let format =
            if scalar.is_float() { Format::Float } else { [Format::Uint, Format::Sint][usize::from(is_signed)] };
        Ok(Image { dimension, format, scalar, components: Some(channels).filter(|&count| count > 0), is_storage })
    }

    pub fn declare_constant(&mut self, instruction: &Instruction<'_>) -> Result<()> {
        let (ty, id) = (self.ty(instruction.word(0))?, instruction.word(1));
        let given = self.specialised(id);
        let parts = match instruction.op {
            _ if matches!(ty.kind, Kind::Unsupported(_)) => Vec::new(),
            Op::ConstantTrue | Op::ConstantFalse | Op::SpecConstantTrue | Op::SpecConstantFalse => {
                let holds = given.map_or(matches!(instruction.op, Op::ConstantTrue | Op::SpecConstantTrue), |number| {
                    number.real() != 0.0
                });
                vec![if holds { TRUE } else { ZERO }]
            }
            Op::Constant | Op::SpecConstant => vec![match (given, ty.scalar()?) {
                (Some(Number::Integer(whole)), scalar @ Scalar::Int(_)) => self.builder.integer(scalar, whole as u64),
                (Some(number), scalar) => self.builder.number(scalar, number.real()),
                (None, scalar) => {
                    let bits = self
                        .builder
                        .integer(Scalar::Int(scalar.bits()), joined([instruction.word(2), instruction.word(3)]));
                    self.builder.with_bits(scalar, bits)
                }
            }],
            // A null that is too large to hold can still say that shared memory starts as zero.
            Op::ConstantNull | Op::Undef if ty.scalars > MOST_SCALARS / 16 => return Ok(()),
            Op::ConstantNull => vec![ZERO; ty.scalars],
            Op::Undef => vec![Value::Undefined; ty.scalars],
            Op::ConstantComposite | Op::SpecConstantComposite => self.concatenated(instruction.from(2))?,
            Op::SpecConstantOp => {
                let (op, words) =
                    (Op::from_u32(instruction.word(2)), [&[instruction.word(0), id], instruction.from(3)].concat());
                self.compute(&Instruction { op: op.unwrap_or(Op::Nop), words: &words, line: instruction.line })?
            }
            _ => return Err(instruction.refusal()),
        };
        if self.module.decoration((id, None), Decoration::BuiltIn) == Some(BuiltIn::WorkgroupSize as u32) {
            self.group_size = Some([0, 1, 2].map(|side| parts.get(side).and_then(|part| part.constant()).unwrap_or(0)));
        }
        self.builder.spend(parts.len() / 4)?;
        self.define(instruction, Operand::Data(parts))
    }

    /// What the scenario gives a specialisation constant, by its name or its number.
    fn specialised(&mut self, id: u32) -> Option<Number> {
        let number = self.module.decoration((id, None), Decoration::SpecId)?;
        let names: Vec<String> =
            self.module.name((id, None)).map(str::to_owned).into_iter().chain([number.to_string()]).collect();
        self.program.interface.specialised.extend(names.iter().cloned());
        self.options.specialised(&names)
    }
}
