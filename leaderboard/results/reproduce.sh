#!/usr/bin/env bash
# Makes and submits every published entry, or the parts that are named: reproduce.sh real transfer
# Finished work is cached, so after an interruption it goes on where it stopped.
set -euo pipefail
cd "$(dirname "$0")/../.."

publish() {
  python -m benchmark "$@" --profile standard --out "runs/$1"
  python -m benchmark submit "runs/$1"
}

# --method for each method of the given kinds. Controls come with them.
of_kind() {
  python -m benchmark list --json | python -c '
import json, sys
methods = json.load(sys.stdin)["methods"]
print(*("--method=" + each["name"] for each in methods if each["kind"] in sys.argv[1:]))' "$@"
}
read -ra ranked <<<"$(of_kind paper baseline)"
read -ra oracles <<<"$(of_kind oracle)"
networks=(--method={ha2020-rf-scg,xu2021-cardiacwave,chen2022-mmecg,zhang2024-radarode}{,-decoded}
  --method=precordia-net)
unablated=("${ranked[@]}" "${oracles[@]}" --method=precordia-net-unfitted)

# Files that are present and whole are not fetched again.
data() { for name in iwr1443 vsd bgt60 ltr11 vhd rhythms; do python -m benchmark data fetch $name; done; }

real() {
  publish run --dataset={iwr1443,vsd} "${unablated[@]}" \
    --method=precordia-net-{scratch,no-{adaptation,averaging,combining,rhythm,verifier}}
  publish run --dataset={bgt60,ltr11} "${unablated[@]}"
}

replay() { publish run --dataset=replay-vhd "${unablated[@]}" --method=precordia-net-scratch; }

sim() {
  publish run --dataset=sim "${unablated[@]}"
  publish run --dataset={sim-iwr1443,sim-vsd} --task={beats,rate,hrv} "${ranked[@]}"
}

rhythms() {
  publish run --dataset=sim-rhythms --task={beats,hrv,rhythm} "${ranked[@]}" \
    --method=precordia-net-unfitted
}

calibrated() { publish run --track=calibrated --dataset={iwr1443,replay-vhd} "${ranked[@]}"; }

transfer() {
  local crossing=(--task={beats,rate} --dataset={vsd,bgt60,ltr11} "${ranked[@]}")
  publish run --train-dataset=iwr1443 "${crossing[@]}"
  publish run --train-dataset=replay-vhd --dataset=iwr1443 "${crossing[@]}"
  publish run --train-dataset=sim --dataset=iwr1443 "${crossing[@]}"
}

# fast_enough DATASET SPEED COUNT: --method for the COUNT best ranked methods of the dataset's
# beats board, among those that run at SPEED times real time or more, or stream by themselves.
fast_enough() {
  python -c '
import json, pathlib, statistics, sys
from benchmark.plugins.discovery import find_method
dataset, speed, count = sys.argv[1:]
errors = {}
for path in pathlib.Path("leaderboard/results/standard", dataset, "beats").glob("*.json"):
    entry = json.loads(path.read_text())
    name = entry["method"]["name"]
    if entry["method"]["kind"] in ("paper", "baseline") and entry["status"] == "scored":
        if entry["cost"]["times_real_time"] >= float(speed) or hasattr(find_method(name), "stream"):
            errors[name] = statistics.fmean(entry["scores"]["interval_error_ms"])
print(*("--method=" + name for name in sorted(errors, key=errors.get)[: int(count)]))' "$@"
}

# After real and replay, whose fits it shares. The sliding window reads each frame 20 times at
# a latency of 2 s, and 74 times at 0.5 s, so only the best of the fast methods are published.
live() {
  local methods
  for dataset in iwr1443 replay-vhd; do
    read -ra methods <<<"$(fast_enough $dataset 300 5)"
    publish run --track=live --dataset=$dataset "${methods[@]}"
  done
  read -ra methods <<<"$(fast_enough iwr1443 3000 2)"
  for latency_s in 0.5 1 2 5; do
    publish run --track=live --latency-s=$latency_s --dataset=iwr1443 --task=beats "${methods[@]}"
  done
}

# These replace the networks' entries of one seed.
repeats() {
  publish run --repeats=3 --train-dataset=replay-vhd --dataset=iwr1443 --task={beats,rate} "${networks[@]}"
}

# Each paper on its rig's preset, with its ablations and the baselines that it is compared with.
presets() {
  publish run --dataset=sim-ha2020 --method={ha2020-rf-scg{,-scratch,-no-beamformer,-no-translator},beamform-bandpass} \
    --method={,oracle-}stretched-template
  publish run --dataset=sim-xia2020 --method={xia2020-{rdh,rae,ecg-gated},vibration-envelope}
  publish run --dataset=sim-grisot2023 --method={grisot2023-{argmax,phase,impulse},cross-correlation}
  publish run --dataset=sim-xu2021 --task={ecg,beats} \
    --method={xu2021-cardiacwave{,-scratch,-no-cfar,-mse},oracle-mean-beat}
  publish run --dataset=sim-chen2022 --task={ecg,beats} \
    --method={chen2022-mmecg{,-scratch},zhang2024-radarode{,-scratch,-temporal,-ode,-true-cycles},oracle-mean-beat}
}

stress() { publish stress; }

# After real, replay, sim and presets, whose fits and predictions it finds in the cache.
ladders() { publish ladders; }

# Each network from scratch, on more and more of its preset's training people.
curves() {
  local curve=(python -m benchmark learning-curve --people={6,24,96}
    --out=leaderboard/results/learning_curves.csv)
  "${curve[@]}" --dataset=sim-chen2022 --task={beats,ecg} --method={chen2022-mmecg,zhang2024-radarode}-scratch
  "${curve[@]}" --dataset=sim-xu2021 --task={beats,ecg} --method=xu2021-cardiacwave-scratch
  "${curve[@]}" --dataset=sim-ha2020 --task={beats,scg} --method=ha2020-rf-scg-scratch
}

# For a local run to be set beside.
quick() {
  python -m benchmark run --out runs/quick
  python -m benchmark submit runs/quick
}

docs() { python -m benchmark.publishing.docs; }

parts=(data real replay sim rhythms calibrated live transfer repeats presets ladders stress curves quick docs)
for part in "${@:-${parts[@]}}"; do
  [[ " ${parts[*]} " == *" $part "* ]] || { echo "no part '$part'; choose from ${parts[*]}" >&2; exit 2; }
  "$part"
done
