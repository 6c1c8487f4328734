#pragma once
#define NULL ((void *)0)
typedef __SIZE_TYPE__ size_t;
typedef struct file FILE;
FILE *fopen(const char *, const char *);
int fclose(FILE *), printf(const char *, ...), scanf(const char *, ...), snprintf(char *, size_t, const char *, ...);
