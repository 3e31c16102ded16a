#!/usr/bin/env bash
# Makes and submits every published entry. PRECORDIA_DATA must hold vhd/, bgt60/ and ltr11/.
set -euo pipefail
cd "$(dirname "$0")/../.."

publish() {
  python -m benchmark "$@" --profile standard --out "runs/$1"
  python -m benchmark submit "runs/$1"
}

publish run --dataset sim --dataset replay-vhd --dataset bgt60 --dataset ltr11

# Each paper on its rig's preset, with the baselines that it is compared with.
publish run --dataset sim-ha2020 --method={ha2020-rf-scg{,-no-beamformer,-no-translator},beamform-bandpass} \
  --method={,oracle-}stretched-template
publish run --dataset sim-xia2020 --method={xia2020-{rdh,rae,ecg-gated},vibration-envelope}
publish run --dataset sim-grisot2023 --method={grisot2023-{argmax,phase,impulse},cross-correlation}
publish run --dataset sim-xu2021 --task={ecg,beats} \
  --method={xu2021-cardiacwave{,-no-cfar,-mse},oracle-mean-beat}
publish run --dataset sim-chen2022 --task={ecg,beats} \
  --method={chen2022-mmecg,zhang2024-radarode{,-temporal,-ode,-true-cycles},oracle-mean-beat}

publish stress

# For a local run to be set beside.
python -m benchmark run --out runs/quick
python -m benchmark submit runs/quick

python -m benchmark.publishing.docs
