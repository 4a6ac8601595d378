struct voice {
    const signed char *wave; /* 256 samples */
    int phase, step, volume;
};

void mix(int *out, struct voice *v, int count);
