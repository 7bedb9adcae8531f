% Puts each plant's calls to its class, one at a time and in batches, and then tries what callers get wrong.
1;

function found = answers(name, x, desired)
  found = [eval([name '.contains(x)']), eval([name '.depth(x)'])];
  if ~isempty(desired)
    [ok, u] = eval([name '.try_filter(x, desired)']);
    found = [found, eval([name '.is_safe(x, desired)']), ok, reshape(u, numel(ok), [])];
  end
end

function found = guarded(guard, x, desired)
  found = zeros(rows(x), 0);
  if isa(guard, 'plant2')
    u = guard.filter(x(:, 1), desired);
    found = [guard.outcome, u, reshape(guard.estimate, size(x))];
  elseif ~isempty(desired)
    u = guard.filter(x, desired);
    found = [guard.outcome, u];
  end
end

function write(file, start, table)
  stream = fopen(file, 'w');
  fwrite(stream, [start; reshape(table', [], 1)], 'double');
  fclose(stream);
end

for plant = {'plant0', 'plant1', 'plant2', 'plant3'}
  name = plant{1};
  [n, m, start, one, three] = deal(eval([name '.STATE_COUNT']), eval([name '.INPUT_COUNT']), [], [], []);
  stream = fopen([name '.calls']);
  calls = fread(stream, [n + m, Inf], 'double')';
  fclose(stream);
  [xs, wishes, alone, flown] = deal(calls(:, 1:n), calls(:, n + 1:end), [], []);
  if m > 0
    [one, three] = deal(eval([name '.Guard()']), eval([name '.Guard(3)']));
  end
  if isa(one, 'plant2')
    start = plant2.estimate_error;
  end
  for step = 1:rows(calls)
    [x, desired] = deal(xs(step, :), wishes(step, :));
    alone = [alone; answers(name, x', desired'), guarded(one, x, desired)];
    flown = [flown; guarded(three, [-x; x; x/2], desired)(2, :)];
    if m > 0 && mod(step, 40) == 0
      three.reset([true false true]);
    end
  end
  write([name '.alone'], start, alone);
  write([name '.batch'], start, [answers(name, xs, wishes), flown]);
end

guard = plant2.Guard();
first = [guard.filter(0.4, 2); guard.estimate];
guard.filter(0.401, 2);
guard.reset();
assert(isempty(guard.outcome));
assert([guard.filter(0.4, 2); guard.estimate], first);
assert(plant0.contains(single([0 0])), true);
assert(size(plant0.depth(zeros(0, 2))), [0 1]);
assert([plant0.STATE_LAMBDA, plant0.STATE_THETA], [1 2]);
[~, u] = plant3.try_filter(zeros(6, 1), [0; 0]);
assert(u, [0; 0]);
fail('plant0.contains([1 2 3])', 'x must be a vector of length 2');
fail('plant0.contains(zeros(2, 1, 2))', 'more dimensions');
fail('plant0.try_filter(zeros(3, 2), [1 2 3])', 'desired must');
fail('plant0.is_safe(zeros(3, 2), [1; 2])', '3 and 2 rows');
fail('guard.filter([0; 0], 0)', 'a row for each of its plants');
fail('guard.filter([0 0], 0)', 'reading must');
fail('plant0.try_filter([0 0], 1i)', 'real numbers');
fail('plant0.try_filter([0 0], ''1'')', 'real numbers');
disp(strjoin([plant0.STATE_NAMES, plant0.INPUT_NAMES]));
