// Checks layered_decoder.v against the files of `feclab vectors --per layer --lanes Z`: the
// messages and all posteriors after each layer, then the iterations and the bits. Run it in their
// folder.
module test_bench;
  `include "vectors.vh"
  parameter SCALE_SIXTEENTHS = 14, Q_BITS = 0;
  parameter ROUND_NEAREST = 0, CLAMP_AFTER = 0, STORE_APPLIED = 0, PASS_PARITY = 0;

  localparam Z = FECLAB_LANES, LAYERS = 12, COLUMNS = 24, BLOCKS = 76;
  localparam APP_BITS = FECLAB_POSTERIOR_BITS, MESSAGE_BITS = FECLAB_MESSAGE_BITS;
  localparam ITERATIONS = FECLAB_MESSAGE_WORDS / (FECLAB_CASES * BLOCKS);

  reg [Z*FECLAB_LLR_BITS-1:0] llr[0:FECLAB_LLR_WORDS-1];
  reg [Z*MESSAGE_BITS-1:0] message[0:FECLAB_MESSAGE_WORDS-1];
  reg [Z*APP_BITS-1:0] posterior[0:FECLAB_POSTERIOR_WORDS-1];
  reg [Z-1:0] out_bits[0:FECLAB_OUT_BITS_WORDS-1];
  reg [15:0] out_iterations[0:FECLAB_CASES-1];

  reg clock = 0, load = 0, start = 0;
  reg [4:0] column;
  wire busy, layer_done;
  wire [15:0] iterations;
  integer index = 0, checks = 0;

  layered_decoder #(
      .Z(Z), .LLR_BITS(FECLAB_LLR_BITS), .APP_BITS(APP_BITS), .MESSAGE_BITS(MESSAGE_BITS),
      .SCALE_SIXTEENTHS(SCALE_SIXTEENTHS), .ITERATIONS(ITERATIONS), .Q_BITS(Q_BITS),
      .ROUND_NEAREST(ROUND_NEAREST), .CLAMP_AFTER(CLAMP_AFTER), .STORE_APPLIED(STORE_APPLIED),
      .PASS_PARITY(PASS_PARITY)
  ) decoder (clock, load, column, llr[index*COLUMNS+column], start, busy, layer_done, iterations);

  task tick;
    begin
      #1 clock = 1;
      #1 clock = 0;
    end
  endtask

  task check(input [8*12-1:0] name, input integer at, input [1023:0] got, input [1023:0] wanted);
    begin
      checks = checks + 1;
      if (got !== wanted) begin
        $fatal(1, "case %0d, iteration %0d: %0s word %0d is %0h, not %0h",
               index, iterations + 1, name, at, got, wanted);
      end
    end
  endtask

  // `block` and `step` count the blocks and the layers of this case, over all its iterations.
  integer block, step, c, j, t;
  reg [1023:0] word;

  task check_layer;
    begin
      for (j = 0; j < 7; j = j + 1) begin
        if (decoder.bit_of(step % LAYERS, 0, j) >= 0) begin
          word = 0;
          for (t = 0; t < Z; t = t + 1) begin
            word[t*MESSAGE_BITS+:MESSAGE_BITS] = decoder.r[(step%LAYERS*Z+t)*7+j];
          end
          check("message", block % BLOCKS, word, message[index*ITERATIONS*BLOCKS+block]);
          block = block + 1;
        end
      end
      for (c = 0; c < COLUMNS; c = c + 1) begin
        word = 0;
        for (t = 0; t < Z; t = t + 1) word[t*APP_BITS+:APP_BITS] = decoder.app[c*Z+t];
        check("posterior", c, word, posterior[(index*ITERATIONS*LAYERS+step)*COLUMNS+c]);
      end
      step = step + 1;
    end
  endtask

  initial begin
    $readmemh("llr.hex", llr);
    $readmemh("message.hex", message);
    $readmemh("posterior.hex", posterior);
    $readmemh("out_bits.hex", out_bits);
    $readmemh("out_iterations.hex", out_iterations);
    for (index = 0; index < FECLAB_CASES; index = index + 1) begin
      load = 1;
      for (column = 0; column < COLUMNS; column = column + 1) tick;
      {load, start} = 2'b01;
      tick;
      start = 0;
      block = 0;
      step = 0;
      while (busy) begin
        tick;
        if (layer_done) check_layer;
      end
      check("iterations", 0, iterations, out_iterations[index]);
      for (c = 0; c < COLUMNS - LAYERS; c = c + 1) begin
        word = 0;
        for (t = 0; t < Z; t = t + 1) word[t] = decoder.app[c*Z+t] < 0;
        check("bits", c, word, out_bits[index*(COLUMNS-LAYERS)+c]);
      end
    end
    $display("PASS: %0d cases, %0d words", FECLAB_CASES, checks);
    $finish;
  end
endmodule
