#!/usr/bin/env bash
# Makes and submits every published entry. PRECORDIA_DATA must hold vhd/, bgt60/ and ltr11/.
set -euo pipefail
cd "$(dirname "$0")/../.."

publish() {
  python -m benchmark "$@" --profile standard --out "runs/$1"
  python -m benchmark submit "runs/$1"
}

# A paper's methods on its rig's preset, with the baselines that they are compared with.
preset() {
  local dataset=$1
  shift
  publish run --dataset "$dataset" "${@/#/--method=}"
}

publish run --dataset sim --dataset replay-vhd --dataset bgt60 --dataset ltr11
preset sim-ha2020 ha2020-rf-scg{,-no-beamformer,-no-translator} {,oracle-}stretched-template \
  beamform-bandpass
preset sim-xia2020 xia2020-{rdh,rae,ecg-gated} phase-peaks
preset sim-grisot2023 grisot2023-{argmax,phase,impulse} cross-correlation
preset sim-xu2021 xu2021-cardiacwave{,-no-cfar,-mse} oracle-mean-beat
preset sim-chen2022 chen2022-mmecg zhang2024-radarode{,-temporal,-ode,-true-cycles} oracle-mean-beat
publish stress
python -m benchmark.publishing.docs
