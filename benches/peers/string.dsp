// A string of 200 cells from Faust's fds.lib. Every coefficient is a constant, its best case.
import("stdfaust.lib");

cell = 0.2, 1.9999 - 2 * 0.2, 0.2, 0, -0.9999, 0;
process = route(1, 200, 1, 67) : fd.model1D(200, 1, 1, par(i, 200, cell)) : route(200, 1, 134, 1);
