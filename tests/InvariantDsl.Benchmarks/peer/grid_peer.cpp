// The viable states of tests/field/true/pendulum.inv by a plain dynamic programme on a grid of N by N, on one core.
//   grid_peer cells N     keeps the cells all of whose successors are kept, so its set is safe
//   grid_peer values N    interpolates the worst excess over a limit between nodes, which promises nothing
// It prints its seconds, and then a digit for each of 200 by 200 states: 1 where it holds the state.
#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <vector>

namespace {

constexpr double Time = 0.02, Angle = 1, Rate = 3, Push = 0.3;
constexpr std::array<double, 3> Torques = {-6, 0, 6};
constexpr int Lattice = 200;

struct State { double angle, rate; };

State Step(State x, double torque) {
    auto rates = [&](State at, double time) {
        double angle = x.angle + time * at.angle, rate = x.rate + time * at.rate;
        return State{rate, 9.81 * std::sin(angle) - 0.1 * rate + torque};
    };
    State a = rates({0, 0}, 0), b = rates(a, Time / 2), c = rates(b, Time / 2), d = rates(c, Time);
    return {x.angle + Time / 6 * (a.angle + 2 * (b.angle + c.angle) + d.angle),
            x.rate + Time / 6 * (a.rate + 2 * (b.rate + c.rate) + d.rate)};
}

// In parts of a range that has so many.
double Place(double value, double limit, int parts) { return (value / limit + 1) / 2 * parts; }

struct Cells {
    int n;
    std::vector<char> kept;

    explicit Cells(int n) : n(n), kept(n * n, 1) {
        // Two paths part no faster than those of the linear plant with the greatest slopes.
        double angle = Angle / n, rate = Rate / n, growth = std::cosh(std::sqrt(9.81) * Time);
        State spread = {growth * (angle + Time * (rate + Time / 2 * Push)), growth * (rate + Time * (9.81 * angle + Push))};
        std::vector<std::array<short, 4>> targets;
        for (int k = 0; k < n * n; k++) {
            for (double torque : Torques) {
                State next = Step({(2 * (k / n) + 1 - n) * angle, (2 * (k % n) + 1 - n) * rate}, torque);
                auto cell = [&](double value, double limit) { return short(std::floor(Place(value, limit, n))); };
                targets.push_back({cell(next.angle - spread.angle, Angle), cell(next.angle + spread.angle, Angle),
                                   cell(next.rate - spread.rate, Rate), cell(next.rate + spread.rate, Rate)});
            }
        }

        auto is_safe = [&](const std::array<short, 4>& box) {
            bool safe = box[0] >= 0 && box[1] < n && box[2] >= 0 && box[3] < n;
            for (int i = box[0]; safe && i <= box[1]; i++) safe = !std::memchr(&kept[i * n + box[2]], 0, box[3] - box[2] + 1);
            return safe;
        };
        for (bool changed = true; changed;) {
            changed = false;
            for (int k = 0; k < n * n; k++) {
                if (kept[k] && std::none_of(&targets[3 * k], &targets[3 * k] + 3, is_safe)) kept[k] = 0, changed = true;
            }
        }
    }

    bool Holds(State x) const { return kept[int(Place(x.angle, Angle, n)) * n + int(Place(x.rate, Rate, n))]; }
};

struct Values {
    int n;
    std::vector<double> excess;

    static double Excess(State x) { return std::max(std::abs(x.angle) / Angle, std::abs(x.rate) / Rate) - 1; }

    explicit Values(int n) : n(n), excess(n * n) {
        std::vector<State> successors;
        for (int k = 0; k < n * n; k++) {
            State x = {Angle * (2.0 * (k / n) / (n - 1) - 1), Rate * (2.0 * (k % n) / (n - 1) - 1)};
            excess[k] = Excess(x);
            for (double torque : Torques) successors.insert(successors.end(), {Step(x, torque - Push), Step(x, torque + Push)});
        }

        // It ends once no node has crossed zero for a second of the plant's time.
        for (int quiet = 0; quiet * Time < 1; quiet++) {
            for (int k = 0; k < n * n; k++) {
                double least = 1;
                for (int j = 6 * k; j < 6 * k + 6; j += 2) least = std::min(least, std::max(At(successors[j]), At(successors[j + 1])));
                if (excess[k] <= 0 && least > 0) quiet = 0;
                excess[k] = std::max(excess[k], least);
            }
        }
    }

    double At(State x) const {
        double a = std::clamp(Place(x.angle, Angle, n - 1), 0.0, n - 1.000001);
        double r = std::clamp(Place(x.rate, Rate, n - 1), 0.0, n - 1.000001);
        const double* near = &excess[int(a) * n + int(r)];
        a -= int(a), r -= int(r);
        double between = (1 - a) * ((1 - r) * near[0] + r * near[1]) + a * ((1 - r) * near[n] + r * near[n + 1]);
        return between + std::max(0.0, Excess(x));
    }

    bool Holds(State x) const { return At(x) <= 0; }
};

template <class Grid> void Run(int n) {
    auto start = std::chrono::steady_clock::now();
    Grid grid(n);
    std::printf("%.6f ", std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    for (int k = 0; k < Lattice * Lattice; k++) {
        auto share = [](int index) { return (2.0 * index + 1) / Lattice - 1; };
        std::putchar(grid.Holds({Angle * share(k / Lattice), Rate * share(k % Lattice)}) ? '1' : '0');
    }
}

}  // namespace

int main(int count, char** arguments) {
    if (count != 3) return 2;
    (std::strcmp(arguments[1], "cells") == 0 ? Run<Cells> : Run<Values>)(std::atoi(arguments[2]));
}
