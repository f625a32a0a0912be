//! Picks the next wave to win, so that the waves drain as they did in the sample: in streaks or evenly, and whichever sort
//! of wave first.

use rand::seq::IndexedRandom;
use smallvec::SmallVec;

use super::plan::{RECENT_WINNERS, Standing, Traits, Win};
use crate::machine::wavefront::Wavefront;
use crate::random::Random;

/// Of so many waves, drawn at random, the one most like a winner of the sample is picked.
const CANDIDATES: usize = 12;

pub struct Winners {
    /// The latest first.
    recent: Vec<usize>,
    has_latest_ended: bool,
    running: Vec<usize>,
    pub field: Field,
}

/// The traits of all the waves.
pub struct Field {
    /// Each wave's age, its waiting lanes and its compute unit.
    waves: Vec<(u64, u32, u16)>,
    lanes_by_unit: Vec<u32>,
}

impl Field {
    pub fn of(waves: &[Wavefront]) -> Self {
        let units = waves.last().map_or(0, |wave| usize::from(wave.seat.group.unit) + 1);
        let mut field = Self { waves: vec![Default::default(); waves.len()], lanes_by_unit: vec![0; units] };
        waves.iter().for_each(|wave| field.update(wave));
        field
    }

    pub fn update(&mut self, wave: &Wavefront) {
        let (lanes, unit) = (wave.operations.all_waiting().size(), wave.seat.group.unit);
        let before = std::mem::replace(&mut self.waves[wave.seat.number as usize], (wave.age, lanes, unit));
        self.lanes_by_unit[usize::from(unit)] = self.lanes_by_unit[usize::from(unit)] + lanes - before.1;
    }

    /// None if it does not wait.
    fn traits(&self, wave: usize) -> Option<Traits> {
        let (age, lanes, unit) = self.waves[wave];
        (lanes > 0).then(|| Traits::new(age, lanes, self.lanes_by_unit[usize::from(unit)]))
    }

    /// Where the wave of this age stands among those that wait, if it is one of them.
    pub fn standing_of(&self, age: u64) -> Option<Standing> {
        let own = self.traits(self.waves.iter().position(|&(other, lanes, _)| other == age && lanes > 0)?)?;
        Some(own.standing_among(&Vec::from_iter((0..self.waves.len()).filter_map(|wave| self.traits(wave)))))
    }
}

impl Winners {
    pub fn new(waves: &[Wavefront]) -> Self {
        let running = (0..waves.len()).filter(|&wave| waves[wave].is_running).collect();
        Self { recent: Vec::new(), has_latest_ended: false, running, field: Field::of(waves) }
    }

    pub fn latest(&self) -> Option<usize> {
        self.recent.first().copied()
    }

    pub fn pick(
        &self,
        win: Win,
        standings: &[Standing],
        random: &mut Random,
        can_win: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let recency =
            win.recency.filter(|&recency| recency < self.recent.len() && (recency > 0 || !self.has_latest_ended));
        let recent = recency.and_then(|recency| {
            self.recent[recency..]
                .iter()
                .chain(self.recent[..recency].iter().rev())
                .copied()
                .find(|&wave| can_win(wave))
        });
        recent.or_else(|| {
            let wanted = standings.choose(random).copied();
            let drawn = [(); CANDIDATES].map(|()| self.running.choose(random).copied());
            let traits = drawn.map(|wave| self.field.traits(wave?));
            let rivals: SmallVec<[Traits; CANDIDATES]> = traits.iter().flatten().copied().collect();
            let distance = |own: Traits| wanted.map_or(0.0, |wanted| own.standing_among(&rivals).distance_to(wanted));
            let mut distances = traits.map(|own| own.map(distance));
            loop {
                let left = distances.iter().enumerate().filter_map(|(at, distance)| Some((at, (*distance)?)));
                let (nearest, _) = left.min_by(|a, b| a.1.total_cmp(&b.1))?;
                if drawn[nearest].is_some_and(&can_win) {
                    return drawn[nearest];
                }
                distances[nearest] = None;
            }
        })
    }

    pub fn won(&mut self, wave: usize) {
        self.recent.retain(|&other| other != wave);
        self.recent.truncate(RECENT_WINNERS - 1);
        self.recent.insert(0, wave);
        self.has_latest_ended = false;
    }

    pub fn started(&mut self, wave: usize) {
        self.running.push(wave);
    }

    pub fn ended(&mut self, wave: usize) {
        self.has_latest_ended |= self.latest() == Some(wave);
        self.recent.retain(|&other| other != wave);
        if let Some(position) = self.running.iter().position(|&other| other == wave) {
            self.running.swap_remove(position);
        }
    }
}
