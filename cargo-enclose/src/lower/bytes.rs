//! Copies, fills and compares runs of bytes, whose length may vary.

use super::lowering::{Kind, Lowering};
use super::value::Value;
use crate::bits::{Bits, FALSE, Field, Offset, Source, Step, TRUE, Target, power};
use crate::ir::Type;
use enclose_runtime::roundoff::Id;

/// The most bytes of a run, and the most pieces of one whose length varies.
const MAX_BYTES: u64 = 1 << 20;
const MAX_PIECES: u64 = 4096;

/// Some bytes, which are part of a run where a condition holds.
#[derive(Clone, Copy)]
struct Piece {
    when: Id,
    start: u64,
    size: u64,
}

impl Lowering<'_> {
    /// `llvm.memcpy`, `llvm.memmove` or `llvm.memset`. All is read before anything is written.
    pub fn copy(&mut self, name: &str, to: &Value, from: &Value, length: &Value) -> Step<()> {
        let pieces = self.pieces(to, length)?;
        let contents = pieces.iter().map(|&piece| match name {
            "memset" => {
                Ok(Bits::join(std::iter::repeat_n(from.scalar()?.clone(), piece.size as usize)))
            }
            _ => self.read_piece(from, piece),
        });
        for (bits, &piece) in Step::<Vec<_>>::from_iter(contents)?.iter().zip(&pieces) {
            let address = self.address_in(to, piece)?;
            self.write(&address, bits, 1)?;
        }
        Ok(())
    }

    /// `memcmp` or `bcmp`. The first bytes that differ decide the sign of the one, and that the
    /// other is not zero. C says no more of the results.
    pub fn compare_bytes(
        &mut self,
        is_ordered: bool,
        [a, b]: [&Value; 2],
        length: &Value,
    ) -> Step<Bits> {
        let (mut differs, mut is_less) = (FALSE, FALSE);
        for piece in self.pieces(a, length)?.into_iter().rev() {
            let (x, y) = (self.read_piece(a, piece)?, self.read_piece(b, piece)?);
            let builder = &mut self.builder;
            let spoiled = builder.is_spoiled(&Bits::join([x.clone(), y.clone()]));
            let spoiled = builder.and(piece.when, spoiled);
            self.forbid(
                spoiled,
                Kind::Undefined,
                "poison or `undef` among bytes that are compared",
            );
            let (outer, builder) = (self.builder.poison, &mut self.builder);
            let [x, y] = [x, y].map(|bits| bits.with_poison(FALSE));
            let is_unequal = builder.are_unequal(&x, &y)?;
            let decides = builder.and(piece.when, is_unequal);
            differs = builder.or(decides, differs);
            if is_ordered {
                let [x, y] = [x, y].map(|bits| Bits::join(bits.limbs(8).into_iter().rev()));
                let own = builder.is_less(&x, &y, false)?;
                is_less = builder.either(decides, own, is_less);
            }
            builder.poison = outer;
        }
        let builder = &mut self.builder;
        let (zero, other) = match is_ordered {
            true => (builder.whole(0.0), builder.any(1.0, power(31) - 1.0)),
            false => (builder.whole(0.0), builder.any(1.0, power(32) - 1.0)),
        };
        let negative = if is_less == FALSE { zero } else { builder.any(-power(31), -1.0) };
        let other = builder.select(is_less, negative, other);
        Ok(Bits::whole(builder.select(differs, other, zero), 32))
    }

    /// The pieces of a run from an address on. A length that varies is a multiple of their size, as
    /// its lowest bits are 0, so each is in the run or out of it as a whole.
    fn pieces(&mut self, address: &Value, length: &Value) -> Step<Vec<Piece>> {
        let length =
            self.strictly(length, "a length", |this, bits| Ok(this.builder.settle(bits)))?;
        if let Some(size) = length.as_constant() {
            let size = u64::try_from(size).ok().filter(|&it| it <= MAX_BYTES);
            let size = size.ok_or("a run of more than 1 MiB")?;
            return Ok(Vec::from_iter((size > 0).then_some(Piece { when: TRUE, start: 0, size })));
        }
        let size = match length.fields[0] {
            Field { source: Source::Constant(value), width, .. } => {
                1 << value.trailing_zeros().min(width).min(MAX_BYTES.ilog2())
            }
            _ => 1,
        };
        // No run is longer than its object, and the piece after that shows it.
        let (mut most, mut pieces, outer) = (0, Vec::new(), self.builder.poison);
        for object in self.builder.targets(address.scalar()?)?.iter().filter_map(|it| it.object) {
            most = most.max(self.object(object)?.0);
        }
        for start in (0..).step_by(size as usize) {
            let when = self.builder.is_less(
                &Bits::constant(start.into(), length.width()),
                &length,
                false,
            )?;
            if when == FALSE {
                break;
            } else if start >= MAX_BYTES.min(MAX_PIECES * size) {
                self.forbid(
                    when,
                    Kind::Unmodelled,
                    "so long a run of bytes, of a length that varies",
                );
                break;
            }
            pieces.push(Piece { when, start, size });
            if start >= most {
                break;
            }
        }
        self.builder.poison = outer;
        Ok(pieces)
    }

    /// The address of a piece. Where that is not in the run it has no target, so nothing is
    /// accessed.
    fn address_in(&mut self, address: &Value, piece: Piece) -> Step<Value> {
        let builder = &mut self.builder;
        let (spoiled, outer) = (builder.is_spoiled(address.scalar()?), builder.poison);
        let (targets, spoiled) =
            (builder.targets(address.scalar()?)?, builder.and(piece.when, spoiled));
        builder.poison = outer;
        let moved = |Target { when, object, offset }| {
            let offset = Offset { constant: offset.constant + piece.start.cast_signed(), ..offset };
            Target { when: builder.and(piece.when, when), object, offset }
        };
        Ok(Bits::pointer(targets.into_iter().map(moved).collect()).with_poison(spoiled).into())
    }

    fn read_piece(&mut self, address: &Value, piece: Piece) -> Step<Bits> {
        let address = self.address_in(address, piece)?;
        let bits = self.read(&address, &Type::Array(piece.size, Type::Integer(8).into()), 1)?;
        Ok(bits.unwrap_or_else(|| Bits::undefined(8 * piece.size as u32)))
    }
}
