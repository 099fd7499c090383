// A layered normalized min-sum decoder for the WiMAX codes of rate 1/2, as docs/arithmetic.md
// defines it. It takes one row in each clock cycle: it is written to be read, not to be fast.
module layered_decoder #(
    parameter Z = 24,
    parameter LLR_BITS = 7,
    parameter APP_BITS = 7,
    parameter MESSAGE_BITS = 5,
    parameter SCALE_SIXTEENTHS = 14,
    parameter ITERATIONS = 10,
    parameter Q_BITS = 0,           // 0: q is not saturated
    parameter ROUND_NEAREST = 0,    // scale_rounding: nearest
    parameter CLAMP_AFTER = 0,      // clamp: after-scale
    parameter STORE_APPLIED = 0,    // store: applied
    parameter PASS_PARITY = 0       // early_stop: pass-parity, in place of syndrome
) (
    input clock,
    input load,                     // writes `llr` to block column `column`
    input [4:0] column,
    input [Z*LLR_BITS-1:0] llr,
    input start,
    output reg busy = 0,
    output reg layer_done = 0,      // high for one cycle after a layer's last row
    output reg [15:0] iterations = 0
);
  localparam LAYERS = 12, COLUMNS = 24, MOST_EDGES = 7;

  // The base matrix of IEEE 802.16e for z = 96, as {column, shift}. 'hffff fills short rows.
  function [16*MOST_EDGES-1:0] base_row(input integer layer);
    case (layer)
      0: base_row =
          {8'd1,8'd94, 8'd2,8'd73, 8'd8,8'd55, 8'd9,8'd83, 8'd12,8'd7, 8'd13,8'd0, 16'hffff};
      1: base_row =
          {8'd1,8'd27, 8'd5,8'd22, 8'd6,8'd79, 8'd7,8'd9, 8'd11,8'd12, 8'd13,8'd0, 8'd14,8'd0};
      2: base_row =
          {8'd3,8'd24, 8'd4,8'd22, 8'd5,8'd81, 8'd7,8'd33, 8'd11,8'd0, 8'd14,8'd0, 8'd15,8'd0};
      3: base_row =
          {8'd0,8'd61, 8'd2,8'd47, 8'd8,8'd65, 8'd9,8'd25, 8'd15,8'd0, 8'd16,8'd0, 16'hffff};
      4: base_row =
          {8'd2,8'd39, 8'd6,8'd84, 8'd9,8'd41, 8'd10,8'd72, 8'd16,8'd0, 8'd17,8'd0, 16'hffff};
      5: base_row =
          {8'd4,8'd46, 8'd5,8'd40, 8'd7,8'd82, 8'd11,8'd79, 8'd12,8'd0, 8'd17,8'd0, 8'd18,8'd0};
      6: base_row =
          {8'd2,8'd95, 8'd3,8'd53, 8'd9,8'd14, 8'd10,8'd18, 8'd18,8'd0, 8'd19,8'd0, 16'hffff};
      7: base_row =
          {8'd1,8'd11, 8'd2,8'd73, 8'd6,8'd2, 8'd9,8'd47, 8'd19,8'd0, 8'd20,8'd0, 16'hffff};
      8: base_row =
          {8'd0,8'd12, 8'd4,8'd83, 8'd5,8'd24, 8'd7,8'd43, 8'd11,8'd51, 8'd20,8'd0, 8'd21,8'd0};
      9: base_row =
          {8'd5,8'd94, 8'd7,8'd59, 8'd10,8'd70, 8'd11,8'd72, 8'd21,8'd0, 8'd22,8'd0, 16'hffff};
      10: base_row =
          {8'd2,8'd7, 8'd3,8'd65, 8'd8,8'd39, 8'd9,8'd49, 8'd22,8'd0, 8'd23,8'd0, 16'hffff};
      default: base_row =
          {8'd0,8'd43, 8'd5,8'd66, 8'd7,8'd41, 8'd11,8'd26, 8'd12,8'd7, 8'd23,8'd0, 16'hffff};
    endcase
  endfunction

  // The bit on edge j of row t in a layer, or -1 if the row has no such edge.
  function integer bit_of(input integer layer, input integer t, input integer j);
    reg [15:0] block;
    begin
      block = base_row(layer) >> 16 * (MOST_EDGES - 1 - j);
      bit_of = &block ? -1 : block[15:8] * Z + (t + block[7:0] * Z / 96) % Z;
    end
  endfunction

  function integer saturate(input integer x, input integer bits);
    integer full;
    begin
      full = (1 << bits - 1) - 1;
      saturate = x > full ? full : x < -full ? -full : x;
    end
  endfunction

  function integer scaled(input integer m);
    scaled = CLAMP_AFTER
        ? saturate((m * SCALE_SIXTEENTHS + 8 * ROUND_NEAREST) / 16, MESSAGE_BITS)
        : (saturate(m, MESSAGE_BITS) * SCALE_SIXTEENTHS + 8 * ROUND_NEAREST) / 16;
  endfunction

  reg signed [APP_BITS-1:0] app[0:COLUMNS*Z-1];
  reg signed [MESSAGE_BITS-1:0] r[0:LAYERS*Z*MOST_EDGES-1];
  integer row = 0;
  reg deciding = 0;  // the cycle after an iteration, in which the stop rule is tested
  reg read_odd = 0;

  task update_row;
    integer j, n[0:MOST_EDGES-1], q[0:MOST_EDGES-1], m, least, second, answer, sum;
    reg negative, parity;
    begin
      least = 1 << 20;
      second = 1 << 20;
      negative = 0;
      parity = 0;
      for (j = 0; j < MOST_EDGES; j = j + 1) begin
        n[j] = bit_of(row / Z, row % Z, j);
        if (n[j] >= 0) begin
          q[j] = iterations == 0 ? app[n[j]] : app[n[j]] - r[row*MOST_EDGES+j];
          if (Q_BITS) q[j] = saturate(q[j], Q_BITS);
          m = q[j] < 0 ? -q[j] : q[j];
          second = m < least ? least : m < second ? m : second;
          least = m < least ? m : least;
          negative = negative ^ (q[j] < 0);
          parity = parity ^ (app[n[j]] < 0);
        end
      end
      for (j = 0; j < MOST_EDGES; j = j + 1) begin
        if (n[j] >= 0) begin
          answer = scaled(q[j] == least || -q[j] == least ? second : least);
          if (negative ^ (q[j] < 0)) answer = -answer;
          sum = saturate(q[j] + answer, APP_BITS);
          app[n[j]] <= sum;
          r[row*MOST_EDGES+j] <= STORE_APPLIED ? saturate(sum - q[j], MESSAGE_BITS) : answer;
        end
      end
      read_odd <= parity || (row != 0 && read_odd);
    end
  endtask

  function some_row_odd(input integer rows);
    integer i, j, n;
    reg parity;
    begin
      some_row_odd = 0;
      for (i = 0; i < rows && !some_row_odd; i = i + 1) begin
        parity = 0;
        for (j = 0; j < MOST_EDGES; j = j + 1) begin
          n = bit_of(i / Z, i % Z, j);
          if (n >= 0) parity = parity ^ (app[n] < 0);
        end
        some_row_odd = parity;
      end
    end
  endfunction

  integer lane;
  always @(posedge clock) begin
    layer_done <= 0;
    if (load) begin
      for (lane = 0; lane < Z; lane = lane + 1) begin
        app[column*Z+lane] <= $signed(llr[lane*LLR_BITS+:LLR_BITS]);
      end
    end else if (start) begin
      busy <= ITERATIONS > 0;
      iterations <= 0;
    end else if (deciding) begin
      deciding <= 0;
      iterations <= iterations + 1;
      if (iterations + 1 == ITERATIONS) busy <= 0;
      else if (PASS_PARITY) busy <= read_odd;
      else busy <= some_row_odd(LAYERS * Z);
    end else if (busy) begin
      update_row;
      row <= (row + 1) % (LAYERS * Z);
      layer_done <= row % Z == Z - 1;
      deciding <= row == LAYERS * Z - 1;
    end
  end
endmodule
