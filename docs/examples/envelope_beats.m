function envelope_beats(folder)
% ENVELOPE_BEATS  Find the heartbeats in every recording of an exported dataset.
%
%   precordia export --dataset sim --format mat --out exported
%   octave-cli --no-history --path docs/examples --eval "envelope_beats('exported')"    (or from MATLAB)
%   precordia import exported --name envelope-matlab
%
% A beat is a peak in the envelope of the chest's vibration. It uses no toolbox.

recordings = read_manifest(fullfile(folder, 'recordings.csv'));
for row = 1:numel(recordings)
    % A method that learns would be trained once for each value of recordings(row).fold, on the
    % rows whose fold differs, and would find their beat times in the file recordings(row).beats.
    radar = load(fullfile(folder, recordings(row).radar));
    beats_s = find_beats(velocity(radar), radar.rate_hz);

    target = fullfile(folder, 'predictions', recordings(row).recording);
    [~, ~] = mkdir(target);
    file = fopen(fullfile(target, 'beats.csv'), 'w');
    fprintf(file, 'time_s\n');
    fprintf(file, '%.6f\n', beats_s);
    fclose(file);
end
end

function speed = velocity(radar)
% In metres a frame, of the range bin that varies most. Some datasets hold only extracted motion.
if isfield(radar, 'motion_m')
    [~, best] = max(var(radar.motion_m));
    speed = [0; diff(double(radar.motion_m(:, best)))];
    return
end
[~, best] = max(sum(var(radar.profiles), 2));
echo = double(radar.profiles(:, :, best));    % time x antenna; a lost frame is all zeros
turn = angle(sum(echo(2:end, :) .* conj(echo(1:end - 1, :)), 2));
wavelength_m = 299792458 / radar.carrier_hz;
speed = [0; turn] * wavelength_m / (4 * pi);
end

function beats_s = find_beats(speed, rate_hz)
smooth = @(x, seconds) conv(x, hann_window(seconds * rate_hz), 'same');
acceleration = gradient(speed);
vibration = smooth(acceleration, 0.04) - smooth(acceleration, 0.1 + 2 / rate_hz);
envelope = smooth(vibration .^ 2, 0.15);

% A beat is the highest point within 0.4 s on either side.
reach = round(0.4 * rate_hz);
frames = numel(envelope);
is_beat = false(frames, 1);
for frame = 1 + find(diff(sign(diff(envelope))) < 0)'
    is_beat(frame) = envelope(frame) >= max(envelope(max(1, frame - reach):min(frames, frame + reach)));
end
beats_s = (find(is_beat) - 1) / rate_hz;    % the first frame is at 0 s
end

function window = hann_window(samples)
half = max(1, round(samples / 2));
window = 1 + cos(pi * (1 - half:half - 1)' / half);
window = window / sum(window);
end

function rows = read_manifest(path)
% As readtable, which Octave lacks. Only a subject's name may be quoted.
lines = regexp(strtrim(fileread(path)), '\r?\n', 'split');
lines = regexprep(lines, '"([^"]|"")*"', 'quoted');
cells = regexp(lines, ',', 'split');
rows = cell2struct(vertcat(cells{2:end}), cells{1}, 2);
end
