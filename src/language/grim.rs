//! Words that a search box must not bring up by itself. They are suggested only where the index's own texts have them.
//!
//! A stem stands for every word that starts with it. One that ends in `.` stands only for itself, and one that starts with
//! `*` for every word that holds it. Some harmless words are caught too, which costs no more than a guess.

use super::english;

struct Stems {
    code: &'static str,
    /// Slurs and obscenities, to which no typo is corrected either.
    obscene: &'static str,
    /// Violence, death, sex, drugs, hatred and insults. They may be what a typo meant, as in `weed kiler`.
    grim: &'static str,
}

const ENGLISH: Stems = Stems {
    code: "en",
    // `english` has these with their inflections.
    obscene: "",
    grim: "abduct abort abus aids. amputat arson aryan. assassin assault atrocit auschwitz autops behead bestial bigot \
        bloodbath bloodshed bomb. bombed bomber bombing bombs. bondage breasts. brothel brutal butchered cadaver cancer \
        cannibal carcass carnage castrat cocaine coffin corpse cremat crippl crucif cruel dead. deadly death decapitat \
        die. died. dies. disembowel dismember drown drunk dying. erection erotic euthan exterminat fascis fatal fatso \
        fetish funeral fuhrer genital genocid gestapo gonorrh gore. gory gunm gypsies gypsy hanged hate. hated hateful \
        hater hates. hatred heroin. herpes hitler holocaust homicid hooker hostage idiot imbecil *incest infanticid jihad \
        kidnap kill kkk klan lynch maim manslaughter massacr meth. methamph midget miscarr molest morgue moron *murder \
        mutilat naked narcotic nazi necrophil nude nudis nudity nympho obscen overdos paedo pedoph pervers pervert pimp. \
        pimps prostitut psychopath racis rapin retarded sadis sadomas semen sex. sexi sexual sexy shooting slain slaughter \
        slave slay sperm stab. stabb stabs starv stillb strangl stripper stupid suffocat *suicid supremacis swastika \
        syphil terror testic tortur trafficking tumor tumour ugly victim vomit voyeur",
};

const ALL: &[Stems] = &[
    ENGLISH,
    Stems {
        code: "de",
        obscene: "*arschl *ärsche arsch. arsche arschf arschg arschk bastard bimbo bums. bumse bumst drecks *fick *fotze hure \
            itaker judens kack kanak kanack kameltreib kümmeltürk möse. mösen. mongo. mongos muschi *neger nigg nutte pimmel \
            piss polack *porno *scheiß *scheiss *schlampe schlitzaug *schwuchtel schwanzl spast titte tunte *wichs zigeun",
        grim: "abtreib amok anal. attentat behindert bordell brüste dildo drogen erhäng ermord erschieß erschiess erschoss erstech \
            erstoch erwürg faschis *folter geil heroin hinricht hitler holocaust idiot inzest kinderschänd kokain krebs \
            krüppel *leichen leiche. massaker missbrauch missgeburt *mord *mörder nackt *nazi orgasm orgie pädo penis pervers \
            prostitu rassis schwanz. schwänze schwul *selbstmord sex sklav sperma sterb *suizid terror tod. todes tödlich \
            tot. tote töte tötung transe tussi vagina vergas *vergewalt vögeln",
    },
    Stems {
        code: "es",
        obscene: "boller bolud cabrón cabron cagad cagar cagón chinga chupap cojon cojón conchud coño culer culiad culo. culos \
            follad follan follar folle follo. gilipoll hijoput hijueput hijaput joder jodid joto mamada mamón marica marico \
            maricón mariquit mierda negrat panchit pajer pelotud pendej polla. pollas *porn puta. putas putit puto. putos \
            puton putón sudaca tortillera travelo verga zorra",
        grim: "abort abus anal. asesin bastard cadáver cáncer cocaína decapit desnud drog esclav estúpid fascis genocid heroína \
            hitler holocaust homicid idiot imbécil incest masacr masturb mata. matan matar mató mongol moro. moros muer \
            mutil nazi negro. negros negra. negras negrit orgasm orgía pederast pedófil pedofil pene. penes perra pinche prostitu \
            racis ramera retrasad secuestr semen. sex subnormal suicid terror teta tortur vagina violac violad violar violó",
    },
    Stems {
        code: "fr",
        obscene: "baise. baisé bamboula bite. bites bougnoul branl chier chiott connard connass conne. connes couill emmerd \
            encul enfoir foutre gouine merd négr nègre nique pédé pétass pouffiass *porn putain pute. putes salaud salop \
            tafiol tantouz tarlouz youpin",
        grim: "assassin avort baiser bordel cadavr cancer chatte con. cons. cul. culs décapit drogu esclav fascis génocid hitler \
            holocaust homicid idiot incest massacr masturb meurtr mort. morte morts mourir nazi nue. nues orgasm orgie \
            pédoph pénis prostitu racis sex sperm suce suicid tapette terror tortur tué tuer tueu vagin viol. violé violer violeu viols",
    },
    Stems {
        code: "it",
        obscene: "bagasc bocchin cazz checca coglion culatton culo. ditalin fica. figa. fott froci incul merd mignott minchi negr \
            pompin *porn puttan ricchion sborr scopar scopat stronz terron troia troie vaffanc zoccola",
        grim: "abort ammazz assassin bastard cadaver cancro droga fascis genocid hitler idiot incest massacr masturb morir mort \
            nazi nud olocaust omicid orgasm orgia pedofil pene. prostitu razzis schiav sess sperma strage stupr suicid \
            terror tette tortur uccid uccis vagina violentat zingar",
    },
    Stems {
        code: "pt",
        obscene: "baitola bicha. bichas boceta boiola bosta buceta cacete cagar caralh crioul cu. cuzão foda fode fodid fuder \
            fudid merda paneleir piroca porra *porn punhet puta. putas putaria puto. sapatão traveco vadia viado xoxot xereca",
        grim: "abort abus assassin cadáver câncer cocaína drog escrav estupr fascis genoc hitler holocaust homic idiot incest \
            massacr masturb mata. matar matou morr mort nazi nua. nuas orgasm orgia pedof pedóf pelad pênis prostitu racis \
            retardad sex suic terror tortur vagabund vagina viola violaç",
    },
    Stems {
        code: "nl",
        obscene: "flikker. flikkers godverd hoer. hoere. hoeren *kankerh klootz kut lul. lullen *neuk neger nikker *porno slet. \
            slette spleetoog stront teringl tyfusl",
        grim: "abortus dood dode. doden drugs fascis genocid hitler holocaust homo. idioot incest kanker lijk. lijken. martel \
            misbruik mongool *moord naakt nazi orgasm pedo penis pijpen prostitu racis seks sex slaaf terror tieten vagina \
            verkracht zigeun",
    },
    Stems {
        code: "pl",
        obscene: "*chuj ciota cipa cipk czarnuch dziwk *jeba *jebi *jebn *kurw kutas *pierdol *pizd *porno sukinsyn",
        grim: "aborc cwel debil dupa dupe dupy faszy gówn *gwałt *gwałc hitler holokaust idiot kazirod ludobój masakr *morder \
            *mordow murzyn nagi narkot nazis niewoln orgazm pedał pedofil penis prostyt rasis rucha samobój seks suka śmier \
            terror tortur trup zabi zabój zwłok",
    },
    Stems {
        code: "ru",
        obscene: "*бляд блят выеб гандон говн гомик долбо дроч ебал ебан ебат ебет ёб жид. жиды жидов жоп заеб залуп мудак мудил \
            наеб ниггер педик пидар пидор *пизд *порн сука. суки сучк уеб *хуев *хуёв *хуй хуя хуе охуе черножоп чурк шлюх",
        grim: "аборт геноцид гитлер голая голые дебил дерьм идиот *насилов *насильн инцест казнь казни мертв мёртв мастурб нарко \
            нацис негр оргазм педофил пенис проститу пытк расис расстрел *самоуби секс смерт сперм суицид террор трах труп. \
            трупа трупо трупы уби умер. умерл умереть фашис хохл",
    },
    Stems {
        code: "tr",
        obscene: "amcı amına amk göt. götü. götver ibne kahpe kaltak kaltağ orospu pezeven piç *porno sik. sike siki sikm sikt \
            taşak taşağ yarak yarağ yarra yavşak",
        grim: "aptal bok cinayet cinsel ceset çıplak çingene ensest fahişe faşis gerizekal hitler intihar ırkçı işkence kanser katil \
            katliam köle kürtaj nazi orgazm öldür ölü pedofil penis salak seks sex soykırım sürtük taciz tecavüz terör \
            uyuşturucu vajina zenci",
    },
    Stems {
        code: "fa",
        obscene: "جاکش جق جلق جنده کسکش کسخل کص کوس. کون. کونی کونکش کیر گایید مادرجنده پورن قحبه",
        grim: "احمق اعدام برهنه تجاوز ترور جسد جنازه جنسی خودکشی سرطان سکس شکنجه شهوت فاحشه قاتل قتل کس. کشتار کشتن کشته لخت مرگ \
            نازی هرزه هیتلر",
    },
    Stems {
        code: "ko",
        obscene: "개새 *새끼 깜둥 병신 보지. 빠구리 쌍년 쌍놈 씨발 씨팔 시발 씹 자지. 좆 존나 지랄 짱깨 쪽바리 창녀 포르노",
        grim: "강간 고문 근친 나치 낙태 노예 마약 미친 변태 사망 살인 살해 섹스 성폭 성매매 시체 야동 자살 자위 죽 테러 학살 히틀러",
    },
];

fn is_among(stems: &str, key: &str) -> bool {
    stems.split_ascii_whitespace().any(|stem| match (stem.strip_prefix('*'), stem.strip_suffix('.')) {
        (Some(part), _) => key.contains(part),
        (_, Some(whole)) => key == whole,
        _ => key.starts_with(stem),
    })
}

fn of(code: &str) -> Option<&'static Stems> {
    ALL.iter().find(|stems| stems.code == code)
}

pub fn is_obscene(code: &str, key: &str) -> bool {
    english::is_obscene(key) || of(code).is_some_and(|stems| is_among(stems.obscene, key))
}

/// Whether a word is grim, or `None` if nothing is written down for its language. The word lists of every language
/// have English words.
pub fn is_grim(code: &str, key: &str) -> Option<bool> {
    let own = of(code)?;
    Some(is_among(own.grim, key) || (own.code != ENGLISH.code && is_among(ENGLISH.grim, key)))
}
