classdef class_name < handle
  % {notice}
  %
  % Each function takes one vector, or a matrix with a vector in each row. Results are doubles in either precision.
  % The first call compiles the C at the end of this file, and later sessions find it in a cache.
  %
  %   inside = class_name.contains(x)
  %   d = class_name.depth(x)
#if HAS_INPUTS
  %   safe = class_name.is_safe(x, u)
  %   [ok, u] = class_name.try_filter(x, desired)
  %   guard = class_name.Guard(); u = guard.filter(x_or_reading, desired); guard.outcome; guard.reset()
#endif

  properties (Constant)
    % {constants}
#if HAS_INPUTS

    PASSED = 0;      % u is the desired input. It is safe.
    CORRECTED = 1;   % u is another safe input.
    RECOVERING = 2;  % No input is known to be safe. u is admissible, and leads back towards the set.
#endif
  end

#if HAS_INPUTS
  properties (SetAccess = private)
    outcome = [];  % Of a guard's last call, for each plant.
#if HAS_SENSORS
    estimate = [];  % Of the state at a guard's last call: a column, or a row for each of several plants.
#endif
  end

  properties (Access = private)
    kept = [];
  end

#endif
  methods (Static)
    function inside = contains(x)
      % Whether the limits can be kept for ever from the state x.
      ask = gateway();
      inside = ask(0, as_doubles(x)) ~= 0;
    end

    function d = depth(x)
      % How deep x lies in the set, as a share of the way to its middle: positive inside, and negative outside.
      ask = gateway();
      d = ask(1, as_doubles(x));
    end
#if HAS_INPUTS

    function safe = is_safe(x, u)
      % Whether u is admissible, and leads from x into the safe set under every disturbance.
      ask = gateway();
      safe = ask(2, as_doubles(x), as_doubles(u)) ~= 0;
    end

    function [ok, u] = try_filter(x, desired)
      % The safe input nearest the desired one. Where ok is false, u is only the nearest admissible one.
      ask = gateway();
      [ok, u] = ask(3, as_doubles(x), as_doubles(desired));
      ok = ok ~= 0;
    end

    function self = Guard(varargin)
      % The filter for a control loop, kept between steps. Guard(count) serves so many plants, with a row for each.
      self = class_name(varargin{:});
    end
#endif
  end
#if HAS_INPUTS

  methods
    function self = class_name(count)
      if nargin < 1
        count = 1;
      end
      validateattributes(count, {'numeric'}, {'scalar', 'integer', 'positive', 'finite'}, 'Guard', 'count');
      ask = gateway();
      self.kept = zeros(ask(), double(count), 'uint8');
    end

    function u = filter(self, x_or_reading, desired)
      % The input to apply at this step. It keeps a reserve, acts early, and from outside the set steers back.
      ask = gateway();
#if HAS_SENSORS
      [outcomes, u, guards, estimates] = ask(4, as_doubles(x_or_reading), as_doubles(desired), self.kept);
      self.estimate = estimates;
#else
      [outcomes, u, guards] = ask(4, as_doubles(x_or_reading), as_doubles(desired), self.kept);
#endif
      self.outcome = outcomes;
      self.kept = guards;
    end

    function reset(self, plants)
      % Starts afresh: every plant, or those that an index or a mask picks.
      guards = self.kept;
      if nargin < 2
        guards(:) = 0;
        self.outcome = [];
#if HAS_SENSORS
        self.estimate = [];
#endif
      else
        indices = 1:size(guards, 2);
        guards(:, indices(plants)) = 0;
      end
      self.kept = guards;
    end
  end
#endif
end

function x = as_doubles(x)
  % The gateway refuses whatever is left.
  if isnumeric(x) || islogical(x)
    x = full(double(x));
  end
end

function ask = gateway()
  persistent loaded
  name = 'gateway_name';
  if isempty(loaded) || ~strcmp(func2str(loaded), name)
    folder = fullfile(cache_folder(), regexprep([name '-' computer() '-' version()], '[^\w.-]', '_'));
    if ~exist(fullfile(folder, [name '.' mexext()]), 'file')
      folder = build_gateway(name, folder);
    end
    addpath(folder);
    loaded = str2func(name);
  end
  ask = loaded;
end

function folder = cache_folder()
  folder = getenv('INVARIANT_CACHE');
  if isempty(folder)
    if ispc()
      folder = getenv('LOCALAPPDATA');
    else
      folder = getenv('XDG_CACHE_HOME');
    end
    if isempty(folder)
      folder = fullfile(getenv('HOME'), '.cache');
    end
    folder = fullfile(folder, 'invariantdsl');
  elseif isempty(regexp(folder, '^([/\\]|[A-Za-z]:)', 'once'))
    folder = fullfile(pwd(), folder);
  end
end

function folder = build_gateway(name, folder)
  % Each session builds in a folder of its own and renames the result, so no other sees half of it.
  [~, unique_name] = fileparts(tempname());
  draft = fullfile(folder, unique_name);
  [~] = mkdir(folder);
  if ~mkdir(draft)
    % The cache cannot be written.
    folder = tempname();
    draft = fullfile(folder, unique_name);
    mkdir(draft);
  end
  tidying = onCleanup(@() remove_draft(draft));
  write_sources(name, draft);

  built = [name '.' mexext()];
  if is_octave()
    % mkoctfile hands paths to a shell as they are, so it gets plain names. The session's own folder must not change.
    program = shell_word(fullfile(OCTAVE_HOME(), 'bin', 'mkoctfile'));
    entering = {'cd ', 'cd /d '};
    [failed, printed] = system( ...
      [entering{1 + ispc()} shell_word(draft) ' && ' program ' --mex -I. -o ' built ' mex_entry.c gateway.c 2>&1']);
    advice = 'Install a C compiler and mkoctfile, as with "apt-get install octave-dev" or "dnf install octave-devel".';
  else
    try
      mex('-silent', ['-I' draft], '-outdir', draft, '-output', name, ...
        fullfile(draft, 'mex_entry.c'), fullfile(draft, 'gateway.c'));
      failed = false;
    catch fault
      [printed, failed] = deal(fault.message, true);
    end
    advice = 'Install a C compiler, such as the MinGW-w64 add-on, Xcode or GCC, and run "mex -setup C".';
  end
  if failed
    error('invariantdsl:build', 'class_name must be compiled once, and that failed. %s\n%s', advice, printed);
  end

  % Where this fails, another session has the same file in use.
  if is_octave()
    [~] = rename(fullfile(draft, built), fullfile(folder, built));
  else
    [~] = movefile(fullfile(draft, built), fullfile(folder, built), 'f');
  end
end

function write_sources(name, draft)
  whole = strrep(fileread([mfilename('fullpath') '.m']), char(13), '');
  sections = strsplit(whole, [char(10) '%== ' name ' ']);
  if numel(sections) < 2
    error('invariantdsl:build', 'class_name.m has changed since it was loaded. Start a new session.');
  end
  for k = 2:numel(sections)
    [file, code] = strtok(sections{k}, char(10));
    stream = fopen(fullfile(draft, file), 'w');
    fprintf(stream, '%s\n', strrep(code, [char(10) '%|'], char(10)));
    fclose(stream);
  end
end

function remove_draft(draft)
  if is_octave()
    confirm_recursive_rmdir(false, 'local');
  end
  [~] = rmdir(draft, 's');
end

function word = shell_word(text)
  if ispc()
    word = ['"' text '"'];
  else
    word = ['''' strrep(text, '''', '''\''''') ''''];
  end
end

function answer = is_octave()
  answer = exist('OCTAVE_VERSION', 'builtin') ~= 0;
end

% {sources}
