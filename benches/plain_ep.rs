//! The yardstick for skill rating: plain expectation propagation, written for two-player games and nothing else.
//!
//! It reads `home away lead` lines, where `lead` is 1, 0 or -1, and the means at the fixed point. It sweeps until
//! every mean is within a tolerance of those, and prints the sweeps and the seconds that they took.

use std::f64::consts::{SQRT_2, TAU};
use std::time::Instant;

// The standard library has no `erfc` yet, and this file is built without Cargo.
unsafe extern "C" {
    safe fn erfc(x: f64) -> f64;
}

/// A precision, and a mean times that.
type Natural = (f64, f64);

fn update(players: [usize; 2], is_draw: bool, beliefs: &mut [Natural], messages: &mut [Natural; 2]) {
    let cavities = [0, 1].map(|side| {
        (beliefs[players[side]].0 - messages[side].0, beliefs[players[side]].1 - messages[side].1)
    });
    let [(winner, winner_variance), (loser, loser_variance)] =
        cavities.map(|(precision, shift)| (shift / precision, 1.0 / precision));
    let (lead, variance) = (winner - loser, winner_variance + loser_variance + 2.0);
    let (pull, stiffness) = if is_draw {
        (-lead / variance, 1.0 / variance)
    } else {
        let deviation = variance.sqrt();
        let z = lead / deviation;
        let hazard = (-z * z / 2.0).exp() / TAU.sqrt() / (erfc(-z / SQRT_2) / 2.0);
        (hazard / deviation, hazard * (hazard + z) / variance)
    };
    for (side, mean, own, sign) in [(0, winner, winner_variance, 1.0), (1, loser, loser_variance, -1.0)] {
        let gain = 1.0 / (1.0 - own * stiffness);
        messages[side] = (stiffness * gain, (sign * pull + mean * stiffness) * gain);
        beliefs[players[side]] = (cavities[side].0 + messages[side].0, cavities[side].1 + messages[side].1);
    }
}

fn main() {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let numbers = |path: &str| -> Vec<f64> {
        std::fs::read_to_string(path).unwrap().split_whitespace().map(|word| word.parse().unwrap()).collect()
    };
    let (targets, tolerance) = (numbers(&arguments[1]), arguments[2].parse::<f64>().unwrap());
    let game = |row: &[f64]| {
        (
            if row[2] < 0.0 { [row[1], row[0]] } else { [row[0], row[1]] }.map(|own| own as usize),
            row[2] == 0.0,
        )
    };
    let games: Vec<_> = numbers(&arguments[0]).chunks(3).map(game).collect();
    let (mut beliefs, mut messages) = (vec![(1.0, 0.0); targets.len()], vec![[(0.0, 0.0); 2]; games.len()]);
    let start = Instant::now();
    for sweep in 1..=20_000 {
        games
            .iter()
            .zip(&mut messages)
            .for_each(|(&(players, is_draw), own)| update(players, is_draw, &mut beliefs, own));
        if beliefs
            .iter()
            .zip(&targets)
            .all(|(belief, target)| (belief.1 / belief.0 - target).abs() <= tolerance)
        {
            return println!("{sweep} {}", start.elapsed().as_secs_f64());
        }
    }
    panic!("plain propagation does not reach these means");
}
