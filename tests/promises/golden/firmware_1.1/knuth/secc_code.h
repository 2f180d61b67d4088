/* The constants for knuth, 16 to 48 ones in every subblock of 64 bits. Written by `secc
 * firmware`: run that again to change them. */

#ifndef SECC_CODE_H
#define SECC_CODE_H

/* The code. */
#define SECC_WINDOW 64        /* bits in a subblock */
#define SECC_MIN_ONES 16      /* in a subblock */
#define SECC_MAX_ONES 48      /* in a subblock */
#define SECC_DATA_BITS 60     /* in a subblock */
#define SECC_LIGHTEST_DATA 14 /* ones that need no inverting */
#define SECC_HEAVIEST_DATA 46 /* likewise */
#define SECC_STEP_BITS 33     /* by which the inverted prefix grows */
#define SECC_RANKED_SUFFIX 1  /* see secc_coder.h */

/* What the head's symbols say. */
#define SECC_OPENING 0xFF162594UL       /* preamble and sync word */
#define SECC_IDENTITY 0x00088F39UL      /* format version and code */
#define SECC_FEC_IDENTITY 0x00108F39UL  /* the same in a frame with parity */
#define SECC_FEC_RATE_MASK 0x00003000UL /* where that has its rate */

/* Where the symbols are. */
#define SECC_SIZE_END 142   /* bits up to the end of the header's size */
#define SECC_BODY_START 192 /* bits before the body */
#define SECC_EVERY_GAP 0    /* bits between two symbols */

/* How the receiver finds a head. */
#define SECC_SYNC_RUNS 0x5A965AA5UL /* the sync word's last runs, two bits each */
#define SECC_MOST_ONES 2            /* in a run of the opening */
#define SECC_MOST_ZEROS 2           /* in a run of the opening */
#define SECC_CLOCK_GEAR 4           /* the hunt averages the clock over 2^this bits */
#define SECC_SPARSE_HEAD 0          /* 1 if the head has long runs */

/* For your program. The receiver and the transmitter do not use it. */
#define SECC_BIT_RATE 10000UL /* bits a second on air */

#endif
